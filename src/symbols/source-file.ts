export interface SourceFile {
  path: string;
  lines: string[];
}

/** A file's name without its folder, whichever system wrote the path. */
export const fileNameOf = (path: string): string => path.replace(/^.*[\\/]/, '');
