import type { Area } from '../core/vdp/picture';
import type { Host } from '../host/host';
import type { Picture } from './screen-messages';

type Pixels = Pick<Picture, 'pixels' | 'palette'>;

const MAX_COLOURS = 256;
const HASH_BITS = 10;
const EMPTY = -1;

/** Copies an area as one byte a pixel and a palette. Only a Game Gear can show too many colours for that. */
export function encodePixels(host: Host, pixels: Uint32Array, stride: number, area: Area): Pixels {
  return indexed(host, pixels, stride, area) ?? direct(host, pixels, stride, area);
}

/** The fastest level already shrinks tiled pictures several times, which is what a remote editor needs. */
export function deflated(host: Host, data: Uint8Array | Uint32Array): Uint8Array {
  return host.codecs.deflate(new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
}

function indexed(host: Host, source: Uint32Array, stride: number, area: Area): Pixels | undefined {
  // Opaque colours have their top bit set; read as signed, they stay small integers to the engine.
  const pixels = new Int32Array(source.buffer, source.byteOffset, source.length);
  const indices = new Uint8Array(area.width * area.height);
  const palette = new Int32Array(MAX_COLOURS);
  const slots = new Int16Array(1 << HASH_BITS).fill(EMPTY);
  let count = 0;
  let out = 0;
  for (let row = 0; row < area.height; row++) {
    const start = (area.y + row) * stride + area.x;
    for (let at = start, end = start + area.width; at < end; at++) {
      const colour = pixels[at];
      let slot = Math.imul(colour, 0x9e3779b1) >>> (32 - HASH_BITS);
      let index = slots[slot];
      while (index !== EMPTY && palette[index] !== colour) {
        slot = (slot + 1) & (slots.length - 1);
        index = slots[slot];
      }
      if (index === EMPTY) {
        if (count === MAX_COLOURS) return undefined;
        index = slots[slot] = count++;
        palette[index] = colour;
      }
      indices[out++] = index;
    }
  }
  return { pixels: deflated(host, indices), palette: new Uint32Array(palette.subarray(0, count)) };
}

function direct(host: Host, pixels: Uint32Array, stride: number, area: Area): Pixels {
  const colours = new Uint32Array(area.width * area.height);
  for (let row = 0; row < area.height; row++) {
    const start = (area.y + row) * stride + area.x;
    colours.set(pixels.subarray(start, start + area.width), row * area.width);
  }
  return { pixels: deflated(host, colours) };
}
