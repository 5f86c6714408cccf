/** One index for everything that a program can write: RAM, cartridge RAM, VRAM, CRAM and the VDP's registers. */
export const enum Cell {
  Ram = 0,
  CartridgeRam = 0x2000,
  Vram = CartridgeRam + 0x8000,
  Cram = Vram + 0x4000,
  VdpRegister = Cram + 64,
  Count = VdpRegister + 32,
}
