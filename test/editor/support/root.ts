import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';

const findRoot = (folder: string): string =>
  existsSync(join(folder, 'package.json')) ? folder : findRoot(dirname(folder));

/** The checkout. It is searched for, because benchmarks run this code from a bundle. */
export const ROOT = findRoot(__dirname);
