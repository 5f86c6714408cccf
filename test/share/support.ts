import { decode } from 'fast-png';
import { GifReader } from 'omggif';
import { source } from '../project/support';

/** Each picture of a GIF as a viewer shows it, in RGBA, by a decoder that is not ours. */
export function decodeGif(bytes: Uint8Array) {
  const reader = new GifReader(bytes);
  const { width, height } = reader;
  const canvas = new Uint8Array(4 * width * height);
  const pictures = Array.from({ length: reader.numFrames() }, (_, index) => {
    reader.decodeAndBlitFrameRGBA(index, canvas);
    return { pixels: Buffer.from(canvas), delay: reader.frameInfo(index).delay };
  });
  const duration = pictures.reduce((sum, { delay }) => sum + delay, 0);
  return { width, height, pictures, duration, loops: reader.loopCount() };
}

/** Of one of our screenshots. */
export function rgbaOf(png: Uint8Array) {
  const { data, width, height } = decode(png);
  return Buffer.alloc(4 * width * height).map((_, at) => (at % 4 === 3 ? 255 : data[at - (at >> 2)])) as Buffer;
}

/**
 * It sounds a tone, and counts the presses of button 1 in the first byte of its save. The whole screen has the colour
 * of that count.
 */
export const counterGame = (version = '1.0', tag = `"Counter v${version}", "Press 1 to count.", "Ada"`) =>
  source(`  di
  ld a, 8
  ld ($fffc), a
  ld a, ($8000)
  inc a
  jr nz, +
  ld ($8000), a
+: ld hl, Vdp
  ld bc, $04bf
  otir
  ld bc, $037f
  otir
Loop:
  in a, ($bf)
  rla
  jr nc, Loop
  in a, ($dc)
  ld b, a
  cpl
  and d
  ld d, b
  ld hl, $8000
  and $10
  jr z, +
  inc (hl)
+: ld a, 16
  out ($bf), a
  ld a, $c0
  out ($bf), a
  ld a, (hl)
  out ($be), a
  jr Loop
Vdp: .db 4, $80, 0, $87
  .db $8e, $0f, $90
.sdsctag ${version}, ${tag}`);
