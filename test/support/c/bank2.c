#include "game.h"

const unsigned char bank2_table[] = {40, 50, 60};

int other_bank(int value) __banked {
  volatile int half = value / 2;
  return half;
}
