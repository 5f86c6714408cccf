// A bird that flies with the pad. Press F5 to play, then change SPEED or a picture and save.
#include "assets.h" // Mode 4 makes it from the "assets" of mode4.json.
#include "sms.h"

// The status bar chooses the target, and "debug" defines DEBUG.
#ifdef DEBUG
#define SPEED 2
#else
#define SPEED 1
#endif

typedef struct {
  unsigned char x, y;
  unsigned char facing_left;
} Bird;

Bird bird = {120, 88, 0};

void load_graphics(void) {
  map_bank(scene_tiles_bin_bank);
  copy_to_vdp(TILE_ADDRESS(0), scene_tiles_bin, scene_tiles_bin_size);
  copy_to_vdp(TILEMAP_ADDRESS, scene_tilemap_bin, scene_tilemap_bin_size);
  copy_to_vdp(BACKGROUND_PALETTE, scene_palette_bin, scene_palette_bin_size);
  map_bank(bird_tiles_bin_bank);
  copy_to_vdp(TILE_ADDRESS(BIRD_FIRST_TILE), bird_tiles_bin, bird_tiles_bin_size);
  copy_to_vdp(SPRITE_PALETTE, bird_palette_bin, bird_palette_bin_size);
}

void update_bird(void) {
  unsigned char buttons = read_pad();
  if ((buttons & PAD_LEFT) && bird.x - SPEED >= SCREEN_LEFT) {
    bird.x -= SPEED;
    bird.facing_left = 1;
  }
  if ((buttons & PAD_RIGHT) && bird.x + BIRD_WIDTH + SPEED <= SCREEN_RIGHT) {
    bird.x += SPEED;
    bird.facing_left = 0;
  }
  if ((buttons & PAD_UP) && bird.y - SPEED >= SCREEN_TOP) bird.y -= SPEED;
  if ((buttons & PAD_DOWN) && bird.y + BIRD_HEIGHT + SPEED <= SCREEN_BOTTOM) bird.y += SPEED;
}

void draw_bird(void) {
  const unsigned int *offsets = (const unsigned int *)bird_offsets_bin;
  unsigned char frame = (frame_count >> 3) & 1;
  // The mirrored frames follow the others.
  if (bird.facing_left) frame += BIRD_FRAME_COUNT;
  map_bank(bird_frames_bin_bank);
  add_metasprite(bird.x, bird.y, bird_frames_bin + offsets[frame]);
}

void main(void) {
  set_up_vdp();
  load_graphics();
  display_on();
  for (;;) {
    update_bird();
    draw_bird();
    wait_for_frame();
    show_sprites();
  }
}
