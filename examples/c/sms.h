// Just enough of the console for a small game.
#pragma once
#include "mode4/crt0.h" // frame_count and map_bank, from Mode 4's start-up code.

#ifdef TARGET_GG
// A Game Gear shows the middle of the picture, and each colour takes two bytes.
#define SCREEN_LEFT 48
#define SCREEN_TOP 24
#define SCREEN_RIGHT 208
#define SCREEN_BOTTOM 168
#define PALETTE_SIZE 32
#else
#define SCREEN_LEFT 0
#define SCREEN_TOP 1
#define SCREEN_RIGHT 256
#define SCREEN_BOTTOM 192
#define PALETTE_SIZE 16
#endif

// Places for copy_to_vdp. The top two bits choose between video RAM and the palettes.
#define TILE_ADDRESS(tile) (0x4000 + (tile) * 32)
#define TILEMAP_ADDRESS 0x7800
#define BACKGROUND_PALETTE 0xC000
#define SPRITE_PALETTE (0xC000 + PALETTE_SIZE)

enum { PAD_UP = 1, PAD_DOWN = 2, PAD_LEFT = 4, PAD_RIGHT = 8, PAD_1 = 16, PAD_2 = 32 };

// Sets the video chip's registers and clears its memory. The display is then off.
void set_up_vdp(void);
void display_on(void);
void copy_to_vdp(unsigned int address, const unsigned char *bytes, unsigned int count);

// Returns at the start of the vertical blank.
void wait_for_frame(void);

// A bit is set for each button of the first pad that is held.
unsigned char read_pad(void);

// Adds one frame of a sprite asset's "metasprites" to the next picture.
void add_metasprite(unsigned char x, unsigned char y, const unsigned char *parts);

// Shows the sprites that were added, and starts a new list. Call it in the vertical blank.
void show_sprites(void);
