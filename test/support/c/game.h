typedef struct {
  int x, y;
} Point;

struct Actor {
  Point at;
  signed char speed;
  unsigned char visible : 1;
  unsigned char frame : 3;
  signed int lean : 4;
  char name[6];
  struct Actor *target;
};

extern struct Actor actors[3];

void SMS_debugPrintf(const char *format, ...);
int far_sum(int first, int second) __banked;
int other_bank(int value) __banked;
void move(struct Actor *actor, signed char by);
void draw(void);
