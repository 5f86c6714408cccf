import { Flag } from './state';

/** The sign, zero, parity and undocumented flags of each byte. */
export const RESULT_FLAGS = Uint8Array.from({ length: 0x100 }, (_, value) => {
  const odd = (0x6996 >> ((value ^ (value >> 4)) & 15)) & 1;
  return (value & (Flag.S | Flag.XY)) | (value === 0 ? Flag.Z : 0) | (odd ? 0 : Flag.P);
});
