export interface SourceFile {
  path: string;
  lines: string[];
}
