#include "game.h"

const unsigned char bank1_table[] = {10, 20, 30};

int far_sum(int first, int second) __banked {
  volatile int sum = first + second;
  sum += other_bank(first);
  return sum;
}
