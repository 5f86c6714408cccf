// Aseprite's blend modes. Most are those of the W3C's "Compositing and Blending", on levels from 0 to 1.
import { rgba } from '../pictures/picture';

type Colour = number[];
type Mode = (below: Colour, above: Colour) => Colour;

const eachChannel =
  (mix: (below: number, above: number) => number): Mode =>
  (below, above) =>
    below.map((level, channel) => mix(level, above[channel]));

const screen = (below: number, above: number): number => below + above - below * above;

const hardLight = (below: number, above: number): number =>
  above <= 0.5 ? 2 * below * above : screen(below, 2 * above - 1);

function softLight(below: number, above: number): number {
  if (above <= 0.5) return below - (1 - 2 * above) * below * (1 - below);
  const lifted = below <= 0.25 ? ((16 * below - 12) * below + 4) * below : Math.sqrt(below);
  return below + (2 * above - 1) * (lifted - below);
}

const divide = (level: number, by: number): number => (level === 0 ? 0 : Math.min(1, level / by));
const luminosity = ([red, green, blue]: Colour): number => 0.3 * red + 0.59 * green + 0.11 * blue;
const saturation = (colour: Colour): number => Math.max(...colour) - Math.min(...colour);

function withLuminosity(colour: Colour, wanted: number): Colour {
  const moved = colour.map((level) => level + wanted - luminosity(colour));
  const [least, most] = [Math.min(...moved), Math.max(...moved)];
  const scale = least < 0 ? wanted / (wanted - least) : most > 1 ? (1 - wanted) / (most - wanted) : 1;
  return moved.map((level) => wanted + (level - wanted) * scale);
}

const withSaturation = (colour: Colour, wanted: number): Colour =>
  colour.map((level) => ((level - Math.min(...colour)) * wanted) / (saturation(colour) || 1));

/** By their numbers in the file. 0 is normal. */
const MODES: (Mode | undefined)[] = [
  undefined,
  eachChannel((below, above) => below * above),
  eachChannel(screen),
  eachChannel((below, above) => hardLight(above, below)),
  eachChannel(Math.min),
  eachChannel(Math.max),
  eachChannel((below, above) => divide(below, 1 - above)),
  eachChannel((below, above) => 1 - divide(1 - below, above)),
  eachChannel(hardLight),
  eachChannel(softLight),
  eachChannel((below, above) => Math.abs(below - above)),
  eachChannel((below, above) => below + above - 2 * below * above),
  (below, above) => withLuminosity(withSaturation(above, saturation(below)), luminosity(below)),
  (below, above) => withLuminosity(withSaturation(below, saturation(above)), luminosity(below)),
  (below, above) => withLuminosity(above, luminosity(below)),
  (below, above) => withLuminosity(below, luminosity(above)),
  eachChannel((below, above) => Math.min(1, below + above)),
  eachChannel((below, above) => Math.max(0, below - above)),
  eachChannel(divide),
];

const levelsOf = (colour: number): Colour => [0, 8, 16].map((shift) => ((colour >> shift) & 255) / 255);

/** One RGBA pixel over another. `opacity` is from 0 to 1. */
export function blend(below: number, above: number, mode: number, opacity: number): number {
  const [belowAlpha, aboveAlpha] = [(below >>> 24) / 255, ((above >>> 24) / 255) * opacity];
  if (aboveAlpha === 0) return below;
  const [under, over] = [levelsOf(below), levelsOf(above)];
  const mixed = MODES[mode]?.(under, over) ?? over;
  // A mode has less effect where the pixel below is not opaque. Aseprite weighs this by both alphas.
  const effect = belowAlpha + (1 - belowAlpha) * belowAlpha * aboveAlpha;
  const alpha = belowAlpha + aboveAlpha - belowAlpha * aboveAlpha;
  const [red, green, blue] = under.map((level, channel) => {
    const source = over[channel] + (mixed[channel] - over[channel]) * effect;
    return Math.round((level + ((source - level) * aboveAlpha) / alpha) * 255);
  });
  return rgba(red, green, blue, Math.round(alpha * 255));
}
