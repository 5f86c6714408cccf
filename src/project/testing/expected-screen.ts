import { colourAt, rgba, type Picture } from '../../assets/pictures/picture';
import { plural } from '../../base/format';
import type { Span } from '../../base/diagnostic';
import type { Failure } from '../../debugger/failure';
import { attempt, UserError } from '../../base/errors';
import { withoutExtension } from '../../base/paths';
import type { Host } from '../../host/host';
import type { Output } from '../../host/output/outputs';
import { pngOf } from '../captures/screenshot';

export interface Screenshot {
  /** As the test has it. */
  name: string;
  span: Span;
  path: string;
  /** The picture, or the error from reading it. */
  expected: Picture | UserError;
}

/** A screen that is not as expected. The pictures are PNG files' bytes. */
export interface PictureReport {
  actual: Uint8Array;
  /** Both absent if the expected picture cannot be read. */
  expected?: Uint8Array;
  difference?: Uint8Array;
  /** The files that were written beside the expected picture. */
  written: string[];
}

const OPAQUE = 0xff000000;
const CHANGED = rgba(255, 0, 255);

const colourOf = (picture: Picture, x: number, y: number): number | undefined =>
  x < picture.width && y < picture.height ? colourAt(picture, y * picture.width + x) | OPAQUE : undefined;

/** Magenta where the pictures differ, over a dim grey copy of the rest. Pixels that only one of them has differ. */
function differenceOf(expected: Picture, actual: Picture): { picture: Picture; changed: number[] } {
  const [width, height] = [Math.max(expected.width, actual.width), Math.max(expected.height, actual.height)];
  const changed: number[] = [];
  const pixels = Uint32Array.from({ length: width * height }, (_, at) => {
    const [x, y] = [at % width, Math.floor(at / width)];
    const colour = colourOf(actual, x, y);
    if (colour === undefined || colour !== colourOf(expected, x, y)) return changed.push(at) && CHANGED;
    const grey = ((colour & 0xff) + ((colour >> 8) & 0xff) + ((colour >> 16) & 0xff)) >> 3;
    return rgba(grey, grey, grey);
  });
  return { picture: { width, height, pixels }, changed };
}

export function checkScreenshot(screenshot: Screenshot, actual: Picture): Failure | undefined {
  const { name, span, expected } = screenshot;
  const failure = (message: string): Failure => ({ kind: 'screenshot', span, message });
  if (expected instanceof UserError) {
    // A decoder's reason is a whole sentence.
    const reason = expected.reason.replace(/^\w/, (first) => first.toLowerCase()).replace(/\.$/, '');
    return failure(`Cannot compare the screen with ${name}: ${reason}.`);
  }
  const sizeOf = ({ width, height }: Picture): string => `${width} x ${height}`;
  if (sizeOf(expected) !== sizeOf(actual))
    return failure(`The screen is ${sizeOf(actual)} pixels, but ${name} is ${sizeOf(expected)}.`);
  const { changed } = differenceOf(expected, actual);
  if (changed.length === 0) return undefined;
  const columns = changed.map((at) => at % actual.width).sort((a, b) => a - b);
  const rows = changed.map((at) => Math.floor(at / actual.width));
  const area = `from (${columns[0]}, ${rows[0]}) to (${columns.at(-1)}, ${rows.at(-1)})`;
  return failure(`The screen differs from ${name} in ${plural(changed.length, 'pixel')}, ${area}.`);
}

/** Written beside the expected picture while a test fails. Consoles that share the picture each have their own. */
const failurePicturePaths = ({ path }: Screenshot, testName: string): string[] =>
  ['actual', 'diff'].map((kind) => `${withoutExtension(path)}.${testName.replace(/[^\w.-]/g, '-')}.${kind}.png`);

/** The files are a convenience, so a failure to write them is ignored. */
export function reportPictures(host: Host, screenshot: Screenshot, testName: string, screen: Picture): PictureReport {
  const { expected } = screenshot;
  const report: PictureReport = { actual: pngOf(screen), written: [] };
  if (!(expected instanceof UserError)) {
    report.expected = pngOf(expected);
    report.difference = pngOf(differenceOf(expected, screen).picture);
  }
  const paths = failurePicturePaths(screenshot, testName);
  const outputs = [report.actual, report.difference].flatMap((data, index): Output | [] =>
    data ? { kind: 'screenshot', path: paths[index], data, reproducible: true } : [],
  );
  attempt(() => {
    host.outputs.write(outputs, [screenshot.path]);
    report.written = outputs.map(({ path }) => path);
  });
  return report;
}

export function clearPictures(host: Host, screenshot: Screenshot, testName: string): void {
  for (const path of failurePicturePaths(screenshot, testName)) host.outputs.remove({ kind: 'screenshot', path });
}
