#include "game.h"
#include "twice.h"

struct Actor actors[3];
struct Actor *hero;
unsigned char lives = 3;
int temperature = -40;
long score = -100000;
unsigned long big = 4000000000;
float gravity = 1.5;
_Bool alive = 1;
unsigned char a = 77;
unsigned char grid[2][3] = {{1, 2, 3}, {4, 5, 6}};
const char *greeting = "Hello";
const int primes[] = {2, 3, 5, 7};
const Point corners[2] = {{1, -2}, {3, -4}};
long long huge = -9007199254740993;
union {
  unsigned int word;
  unsigned char bytes[2];
} both;
void (*action)(void);
volatile unsigned char ticks;
volatile __at(0xd000) unsigned int fixed;
static unsigned char count = 11;

void on_frame(void) {
  ticks++;
}

int factorial(int n) {
  volatile int here = n;
  if (n <= 1)
    return 1;
  return factorial(n - 1) * here;
}

int total(unsigned char limit) {
  static unsigned int calls;
  int sum = 0;
  unsigned char i;
  calls++;
  for (i = 0; i < limit; i++) {
    sum += primes[i];
  }
  return sum;
}

int on_stack(int first, int second, long third, char fourth) {
  Point corner;
  char text[4];
  volatile int shadow = 1;
  corner.x = first;
  corner.y = second;
  text[0] = fourth;
  text[1] = 0;
  {
    volatile int shadow = 2;
    score = third + shadow;
  }
  move(hero, text[0]);
  return corner.x + corner.y + shadow;
}

void main(void) {
  volatile int result;
  hero = &actors[1];
  hero->at.x = 100;
  hero->at.y = -5;
  hero->frame = 5;
  hero->lean = -3;
  hero->name[0] = 'A';
  hero->target = &actors[2];
  actors[2].at.y = 42;
  both.word = 0x1234;
  fixed = 513;
  action = draw;
  result = factorial(4);
  result = total(4);
  result = on_stack(10, -20, 70000, 2);
  result = far_sum(300, 45);
  result = twice(result);
  SMS_debugPrintf("result %d of %s\n", result, greeting);
  action();
  for (;;) {
    count++;
    move(&actors[0], 1);
  }
}
