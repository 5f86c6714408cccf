import { statFile } from '../files/read-file';

/** Tells versions of files apart without reading them. A file that is not there has an empty stamp. */
export type Stamps = Record<string, string>;

export function stampsOf(paths: readonly string[]): Stamps {
  const stampOf = (path: string): string => {
    const stats = statFile(path);
    return typeof stats === 'string' ? '' : `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
  };
  return Object.fromEntries(paths.map((path) => [path, stampOf(path)]));
}
