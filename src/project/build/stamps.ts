import type { Host } from '../../host/host';

/** Tells versions of files apart without reading them. A file that is not there has an empty stamp. */
export type Stamps = Record<string, string>;

export function stampsOf(host: Host, paths: readonly string[]): Stamps {
  const stampOf = (path: string): string => {
    const stats = host.files.tryStat(path);
    return stats ? `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : '';
  };
  return Object.fromEntries(paths.map((path) => [path, stampOf(path)]));
}
