// Converting a sprite, from the file's bytes to its outputs.
import { encodeOutput } from '../../src/assets/encode-output';
import { DEFAULT_OPTIONS } from '../../src/assets/pictures/options';
import { convertSprite } from '../../src/assets/sprites/convert';
import { spriteContent } from '../../src/assets/sprites/outputs';
import { noise, pngOf, range, smsRgb } from '../assets/support';
import { asepriteOf } from '../support/aseprite';
import { median, report } from './report';

const SIDE = 32;

const pixel = (frame: number, x: number, y: number) => {
  const colour = noise(frame * SIDE + x, y) % 16;
  return colour ? [...smsRgb(colour), 255] : [0, 0, 0, 0];
};

const aseprite = (count: number) =>
  asepriteOf({
    width: SIDE,
    height: SIDE,
    layers: range(3).map((layer) => ({ name: `Layer ${layer}` })),
    frames: range(count).map((frame) => ({
      cels: range(3).map((layer) => ({ layer, at: (x, y) => pixel(frame, x, y + layer) })),
    })),
  });

const sheet = (count: number) =>
  pngOf({ width: SIDE, height: SIDE * count, at: (x, y) => pixel(0, x, y) }, { type: 6 });

/** In CPU time, which other programs disturb less. */
function milliseconds(file: Uint8Array) {
  const times = range(9).map(() => {
    const start = process.cpuUsage();
    const options = { ...DEFAULT_OPTIONS, flipped: true, frame: [SIDE, SIDE] as [number, number] };
    const { art } = convertSprite(file, options, { withoutMetasprites: true });
    for (const kind of ['tiles', 'palette', 'metasprites', 'definitions'] as const) {
      encodeOutput(spriteContent(art!, kind, 'hero'), 'hero.bin', 'hero');
    }
    const { user, system } = process.cpuUsage(start);
    return (user + system) / 1000;
  });
  return median(times);
}

for (const [name, make] of [
  ['Aseprite, 3 RGBA layers', aseprite],
  ['RGBA PNG', sheet],
] as const) {
  const [large, small] = [640, 64].map((count) => milliseconds(make(count)));
  report(`${name}: 64 frames of 32 x 32, mirrored`, small, 'ms', { atMost: 200 });
  report(`${name}: ten times the frames`, large / small, 'times as long', { atMost: 15 });
}
