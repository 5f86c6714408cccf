#include "../game.h"

__sfr __at(0xbf) vdp_control;

static unsigned char count = 22;
static const unsigned char sky[] = {0x30};

void send(const unsigned char *byte) __z88dk_fastcall;

static void clamp(int *value) {
  if (*value > 1000)
    *value = 0;
}

void move(struct Actor *actor, signed char by) {
  count++;
  actor->speed = by;
  actor->at.x += by;
  clamp(&actor->at.x);
}

static void command(unsigned int word) {
  vdp_control = word;
  vdp_control = word >> 8;
}

void draw(void) {
  command(0x8004);
  command(0x82ff);
  command(0xc000);
  send(sky);
  command(0x8160);
  __asm__("ei");
}
