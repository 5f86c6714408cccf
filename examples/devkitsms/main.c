// A bird that flies with the pad. Press F5 to play, then change SPEED, a picture or the tune and save.
#include "PSGlib.h"
#include "SMSlib.h"
#include "assets.h" // Mode 4 makes it from the "assets" of mode4.json.

#ifdef TARGET_GG
// A Game Gear shows the middle of the picture, and has more colours.
#define SCREEN_LEFT 48
#define SCREEN_TOP 24
#define SCREEN_RIGHT 208
#define SCREEN_BOTTOM 168
#define load_background_palette GG_loadBGPalette
#define load_sprite_palette GG_loadSpritePalette
#else
#define SCREEN_LEFT 0
#define SCREEN_TOP 1
#define SCREEN_RIGHT 256
#define SCREEN_BOTTOM 192
#define load_background_palette SMS_loadBGPalette
#define load_sprite_palette SMS_loadSpritePalette
#endif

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
unsigned char frame_count;

void load_graphics(void) {
  SMS_mapROMBank(scene_tiles_bin_bank);
  SMS_loadTiles(scene_tiles_bin, 0, scene_tiles_bin_size);
  SMS_loadTileMap(0, 0, scene_tilemap_bin, scene_tilemap_bin_size);
  load_background_palette(scene_palette_bin);
  SMS_mapROMBank(bird_tiles_bin_bank);
  SMS_loadTiles(bird_tiles_bin, BIRD_FIRST_TILE, bird_tiles_bin_size);
  load_sprite_palette(bird_palette_bin);
}

void update_bird(void) {
  unsigned int buttons = SMS_getKeysStatus();
  if ((buttons & PORT_A_KEY_LEFT) && bird.x - SPEED >= SCREEN_LEFT) {
    bird.x -= SPEED;
    bird.facing_left = 1;
  }
  if ((buttons & PORT_A_KEY_RIGHT) && bird.x + BIRD_WIDTH + SPEED <= SCREEN_RIGHT) {
    bird.x += SPEED;
    bird.facing_left = 0;
  }
  if ((buttons & PORT_A_KEY_UP) && bird.y - SPEED >= SCREEN_TOP) bird.y -= SPEED;
  if ((buttons & PORT_A_KEY_DOWN) && bird.y + BIRD_HEIGHT + SPEED <= SCREEN_BOTTOM) bird.y += SPEED;
}

void draw_bird(void) {
  const unsigned int *offsets = (const unsigned int *)bird_offsets_bin;
  unsigned char frame = (frame_count >> 3) & 1;
  // The mirrored frames follow the others.
  if (bird.facing_left) frame += BIRD_FRAME_COUNT;
  SMS_mapROMBank(bird_frames_bin_bank);
  SMS_addMetaSprite(bird.x, bird.y, (void *)(bird_frames_bin + offsets[frame]));
}

void main(void) {
  load_graphics();
  SMS_mapROMBank(tune_psg_bank);
  PSGPlay((void *)tune_psg);
  SMS_displayOn();
  for (;;) {
    update_bird();
    SMS_initSprites();
    draw_bird();
    SMS_waitForVBlank();
    SMS_copySpritestoSAT();
    SMS_mapROMBank(tune_psg_bank);
    PSGFrame();
    frame_count++;
  }
}

SMS_EMBED_SEGA_ROM_HEADER(9999, 0);
SMS_EMBED_SDSC_HEADER_AUTO_DATE(0, 1, "Your name", "Bird", "Made with devkitSMS");
