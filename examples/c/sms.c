#include "sms.h"

__sfr __at(0xBE) vdp_data;
__sfr __at(0xBF) vdp_control;
__sfr __at(0xDC) pad_port;

#define MAX_SPRITES 64
#define SPRITE_Y_ADDRESS 0x7F00
#define SPRITE_X_ADDRESS 0x7F80
#define END_OF_SPRITES 0xD0
#define END_OF_METASPRITE 0x80

static const unsigned char vdp_registers[] = {
    0x04, // Mode 4.
    0x80, // The display and the frame interrupt are off.
    0xFF, // The tilemap is at $3800.
    0xFF, 0xFF,
    0xFF, // The sprite table is at $3F00.
    0xFF, // Sprites take their tiles from 256 on.
    0x00, // The border has the first colour of the sprite palette.
    0x00, 0x00, // No scrolling.
    0xFF, // No line interrupt.
};

static unsigned char sprite_y[MAX_SPRITES + 1];
static unsigned char sprite_x_and_tile[MAX_SPRITES * 2];
static unsigned char sprite_count;

// An interrupt between the two bytes would make the VDP forget the first.
static void send_command(unsigned int command) {
  __asm__("di");
  vdp_control = command;
  vdp_control = command >> 8;
  __asm__("ei");
}

static void set_register(unsigned char number, unsigned char value) {
  send_command(0x8000 | (number << 8) | value);
}

void set_up_vdp(void) {
  for (unsigned char number = 0; number < sizeof vdp_registers; number++) set_register(number, vdp_registers[number]);
  send_command(TILE_ADDRESS(0));
  for (unsigned int left = 0x4000; left > 0; left--) vdp_data = 0;
  show_sprites();
}

void display_on(void) {
  set_register(1, 0xE0);
}

void copy_to_vdp(unsigned int address, const unsigned char *bytes, unsigned int count) {
  send_command(address);
  while (count--) vdp_data = *bytes++;
}

void wait_for_frame(void) {
  unsigned char frame = frame_count;
  while (frame == frame_count) __asm__("halt");
}

unsigned char read_pad(void) {
  return ~pad_port & 0x3F;
}

void add_metasprite(unsigned char x, unsigned char y, const unsigned char *parts) {
  for (; parts[0] != END_OF_METASPRITE && sprite_count < MAX_SPRITES; parts += 3) {
    // The VDP draws a sprite one line below its y.
    sprite_y[sprite_count] = y + parts[1] - 1;
    sprite_x_and_tile[sprite_count * 2] = x + parts[0];
    sprite_x_and_tile[sprite_count * 2 + 1] = parts[2];
    sprite_count++;
  }
}

void show_sprites(void) {
  sprite_y[sprite_count] = END_OF_SPRITES;
  copy_to_vdp(SPRITE_Y_ADDRESS, sprite_y, sprite_count + 1);
  copy_to_vdp(SPRITE_X_ADDRESS, sprite_x_and_tile, sprite_count * 2);
  sprite_count = 0;
}
