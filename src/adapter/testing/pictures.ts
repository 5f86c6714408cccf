// The files of a screenshot's test: the expected picture and, while the test fails, two more beside it.
import type { Picture } from '../../assets/pictures/picture';
import { differenceOf } from '../../debugger/testing/screenshot';
import type { Screenshot } from '../../debugger/testing/test-case';
import { withoutExtension } from '../../project/files/paths';
import { removeOutput, WriteError, writeOutputs, type Output } from '../../project/output/write-outputs';
import { pngOf } from '../../project/screenshot';
import type { PictureReport } from './results';

/** Consoles that share an expected picture each have their own of these. */
const byProducts = ({ path }: Screenshot, testName: string): string[] =>
  ['actual', 'diff'].map((kind) => `${withoutExtension(path)}.${testName.replace(' ', '-')}.${kind}.png`);

/** The files are a convenience, so a folder that cannot be written only goes without them. */
export function reportPictures(screenshot: Screenshot, testName: string, screen: Picture): PictureReport {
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
  try {
    writeOutputs(outputs, [screenshot.path]);
    report.written = outputs.map(({ path }) => path);
  } catch (error) {
    if (!(error instanceof WriteError)) throw error;
  }
  return report;
}

export function clearPictures(screenshot: Screenshot, testName: string): void {
  for (const path of byProducts(screenshot, testName)) removeOutput({ kind: 'screenshot', path });
}
