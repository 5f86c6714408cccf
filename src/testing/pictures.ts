// The files of a screenshot's test: the expected picture and, while the test fails, two more beside it.
import type { Picture } from '../assets/pictures/picture';
import { attempt } from '../base/errors';
import { withoutExtension } from '../base/paths';
import { differenceOf } from './screenshot';
import type { Screenshot } from './test-case';
import type { Host } from '../host/host';
import type { Output } from '../host/output/outputs';
import { pngOf } from '../project/screenshot';
import type { PictureReport } from './results';

/** Consoles that share an expected picture each have their own of these. */
const byProducts = ({ path }: Screenshot, testName: string): string[] =>
  ['actual', 'diff'].map((kind) => `${withoutExtension(path)}.${testName.replace(' ', '-')}.${kind}.png`);

/** The files are a convenience, so a folder that cannot be written only goes without them. */
export function reportPictures(host: Host, screenshot: Screenshot, testName: string, screen: Picture): PictureReport {
  const { expected } = screenshot;
  const report: PictureReport = { actual: pngOf(screen), written: [] };
  if (typeof expected !== 'string') {
    report.expected = pngOf(expected);
    report.difference = pngOf(differenceOf(expected, screen).picture);
  }
  const paths = byProducts(screenshot, testName);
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
  for (const path of byProducts(screenshot, testName)) host.outputs.remove({ kind: 'screenshot', path });
}
