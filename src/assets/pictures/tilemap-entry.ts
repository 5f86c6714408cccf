/** The bits of a word of the name table. */
export const enum Entry {
  Tile = 0x1ff,
  FlipX = 0x200,
  FlipY = 0x400,
  SecondPalette = 0x800,
  Priority = 0x1000,
}
