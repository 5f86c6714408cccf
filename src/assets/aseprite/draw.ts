// Flattens the visible layers of an Aseprite file, as its own export does.
import { plural, quoted } from '../../base/format';
import { getOrCreate } from '../../base/lists';
import { inflate } from '../pictures/inflate';
import { badPicture, damaged, MAX_PIXELS, rgba, tooLarge, type Picture } from '../pictures/picture';
import { blend } from './blend';
import { frameText, type AsepriteDocument, type Cel, type CelImage, type Tileset } from './document';

/** Of all the cels that are drawn. A small file can hold any number of large, linked or plain ones. */
const MAX_CEL_PIXELS = 2 * MAX_PIXELS;

type Pixels = Uint8Array | Uint32Array;

export const hasBackground = ({ layers }: AsepriteDocument): boolean =>
  layers.some(({ isShown, isBackground }) => isShown && isBackground);

/** The first `count` frames, from top to bottom. An indexed file keeps its indexes and its palette. */
export function drawFrames(document: AsepriteDocument, count: number): Picture {
  const { width, height, transparentIndex } = document;
  if (width * height * count > MAX_PIXELS) {
    throw tooLarge(`The file has ${plural(count, 'frame')} of ${width} x ${height} pixels`, MAX_PIXELS);
  }
  const painter = new Painter(document);
  const frames = document.frames.slice(0, count).map(({ cels }) => painter.shownCels(cels));
  const work = frames.flat().reduce((sum, cel) => sum + painter.costOf(cel), 0);
  if (work > MAX_CEL_PIXELS) throw tooLarge(`The visible cels have ${plural(work, 'pixel')}`, MAX_CEL_PIXELS);

  const size = width * height;
  const pixels = painter.blank(size * count);
  frames.forEach((cels, frame) => {
    for (const cel of cels) painter.draw(cel, frame, pixels.subarray(frame * size, (frame + 1) * size));
  });
  const whole = { width, height: height * count, frames: count > 1 ? { width, height, first: 1 } : undefined };
  if (pixels instanceof Uint32Array) return { ...whole, pixels };

  const palettes = document.frames.slice(0, count).map(({ palette }) => palette);
  const alphaOf = (index: number): number => (index === transparentIndex && !hasBackground(document) ? 0xffffff : -1);
  const [first] = palettes;
  if (palettes.every((palette) => palette === first || palette.every((colour, index) => colour === first[index]))) {
    return { ...whole, pixels, palette: first.map((colour, index) => colour & alphaOf(index)) };
  }
  // Frames with palettes of their own have only their colours in common.
  const colours = Uint32Array.from(pixels, (index, at) => palettes[Math.floor(at / size)][index] & alphaOf(index));
  return { ...whole, pixels: colours };
}

class Painter {
  private readonly unpacked = new Map<CelImage | Tileset, Pixels>();
  private readonly counted = new Set<Tileset>();
  private readonly blended = new Map<number, Map<number, number>>();

  constructor(private readonly document: AsepriteDocument) {}

  blank(count: number): Pixels {
    const { pixelSize, transparentIndex } = this.document;
    return pixelSize === 1 ? new Uint8Array(count).fill(transparentIndex) : new Uint32Array(count);
  }

  /** From the back to the front. A cel's z-index moves it by that many layers. */
  shownCels(cels: Map<number, Cel>): Cel[] {
    return [...cels.values()]
      .filter((cel) => this.document.layers[cel.layer].isShown && this.opacityOf(cel) > 0)
      .sort((a, b) => a.layer + a.zIndex - (b.layer + b.zIndex) || a.zIndex - b.zIndex);
  }

  /** The pixels that drawing it unpacks. */
  costOf(cel: Cel): number {
    const { width, height, masks } = cel.image;
    if (!masks) return width * height;
    const tileset = this.tilesetOf(cel);
    const tiles = width * height + (this.counted.has(tileset) ? 0 : tileset.count);
    this.counted.add(tileset);
    return tiles * tileset.width * tileset.height;
  }

  draw(cel: Cel, frame: number, canvas: Pixels): void {
    const { document } = this;
    const { name, blendMode, isBackground } = document.layers[cel.layer];
    const place = `layer ${quoted(name)} in ${frameText(frame)}`;
    const { image } = cel;
    const tileset = image.masks && this.tilesetOf(cel);
    const [width, height] = [image.width * (tileset?.width ?? 1), image.height * (tileset?.height ?? 1)];
    const pixels = getOrCreate(this.unpacked, image, () =>
      tileset ? this.drawTiles(image, tileset, place) : this.pixelsOf(image, width * height, place),
    );
    const isIndexed = document.pixelSize === 1;
    const clear = isIndexed ? (isBackground ? -1 : document.transparentIndex) : 0;
    const opacity = this.opacityOf(cel);
    const isPlain = opacity === 1 && blendMode === 0;
    const [left, right] = [Math.max(0, -cel.x), Math.min(width, document.width - cel.x)];
    this.blended.clear();
    for (let y = Math.max(0, -cel.y); y < Math.min(height, document.height - cel.y); y++) {
      for (let x = left, at = (cel.y + y) * document.width + cel.x + left; x < right; x++, at++) {
        const pixel = pixels[y * width + x];
        if (pixel === clear) continue;
        const covers = isIndexed || (isPlain && pixel >>> 24 === 255);
        canvas[at] = covers ? pixel : this.blend(canvas[at], pixel, blendMode, opacity);
      }
    }
  }

  /** Pixel art has few colours, so each pair is worked out once for a cel. */
  private blend(below: number, above: number, mode: number, opacity: number): number {
    if (this.blended.size > 1024) this.blended.clear();
    const results = getOrCreate(this.blended, below, () => new Map<number, number>());
    if (results.size > 1024) results.clear();
    return getOrCreate(results, above, () => blend(below, above, mode, opacity));
  }

  private opacityOf({ layer, opacity }: Cel): number {
    return (opacity * this.document.layers[layer].opacity) / (255 * 255);
  }

  private tilesetOf({ layer }: Cel): Tileset {
    const { name, tileset: id = -1 } = this.document.layers[layer];
    const tileset = this.document.tilesets.get(id);
    if (!tileset?.width || !tileset.height) throw damaged('Aseprite', `layer ${quoted(name)} has no tileset`);
    if (tileset.data) return tileset;
    const remedy = 'In Aseprite, convert it to a normal layer.';
    throw badPicture(`The tileset of layer ${quoted(name)} is in another file.`, remedy);
  }

  private bytesOf({ data, isCompressed }: Packed, size: number, place: string): Uint8Array {
    const bytes = isCompressed ? inflate([data], size, true) : data.subarray(0, size);
    if (bytes?.length !== size) throw damaged('Aseprite', `the pixels of ${place} do not match its size`);
    return bytes;
  }

  private pixelsOf(packed: Packed, count: number, place: string): Pixels {
    const { pixelSize } = this.document;
    const bytes = this.bytesOf(packed, count * pixelSize, place);
    if (pixelSize === 1) return bytes;
    const pixels = new Uint32Array(count);
    const step = pixelSize === 4 ? 1 : 0;
    for (let pixel = 0, at = 0; pixel < count; pixel++, at += pixelSize) {
      const alpha = bytes[at + pixelSize - 1];
      if (alpha > 0) pixels[pixel] = rgba(bytes[at], bytes[at + step], bytes[at + 2 * step], alpha);
    }
    return pixels;
  }

  private drawTiles(image: CelImage, tileset: Tileset, place: string): Pixels {
    const { width, height, count } = tileset;
    const masks = image.masks!;
    const tiles = getOrCreate(this.unpacked, tileset, () =>
      this.pixelsOf({ data: tileset.data!, isCompressed: true }, width * height * count, place),
    );
    const entrySize = masks.bits / 8;
    const entries = this.bytesOf(image, image.width * image.height * entrySize, place);
    const pixels = this.blank(image.width * image.height * width * height);
    for (let cell = 0; cell < image.width * image.height; cell++) {
      let entry = 0;
      for (let byte = 0; byte < entrySize; byte++) entry |= entries[cell * entrySize + byte] << (8 * byte);
      const tile = (entry & masks.tile) >>> 0;
      if (tile >= count) continue;
      const corner = (Math.floor(cell / image.width) * height * image.width + (cell % image.width)) * width;
      for (let y = 0; y < height; y++) {
        for (let x = 0; x < width; x++) {
          const across = entry & masks.flipX ? width - 1 - x : x;
          const down = entry & masks.flipY ? height - 1 - y : y;
          const column = entry & masks.diagonal ? down : across;
          const row = entry & masks.diagonal ? across : down;
          if (column >= width || row >= height) continue;
          pixels[corner + y * image.width * width + x] = tiles[(tile * height + row) * width + column];
        }
      }
    }
    return pixels;
  }
}

type Packed = Pick<CelImage, 'data' | 'isCompressed'>;
