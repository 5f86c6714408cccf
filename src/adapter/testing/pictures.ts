// The files of a screenshot's test: the expected picture and, while the test fails, two more beside it.
import { rmSync } from 'node:fs';
import type { Picture } from '../../assets/pictures/picture';
import { differenceOf } from '../../debugger/testing/screenshot';
import type { Screenshot } from '../../debugger/testing/test-case';
import { WriteError, writeTogether } from '../../project/atomic-write';
import { isConfined } from '../../project/files/confinement';
import { withoutExtension } from '../../project/files/paths';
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
  const outputs = [report.actual, report.difference].flatMap((data, index) =>
    data ? { path: paths[index], data, reproducible: true } : [],
  );
  try {
    writeTogether(outputs);
    report.written = outputs.map(({ path }) => path);
  } catch (error) {
    if (!(error instanceof WriteError)) throw error;
  }
  return report;
}

export function clearPictures(screenshot: Screenshot, testName: string): void {
  if (isConfined()) return;
  try {
    for (const path of byProducts(screenshot, testName)) rmSync(path, { force: true });
  } catch {
    // They do no harm where they cannot be removed.
  }
}
