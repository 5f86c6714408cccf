import { MAX_FILE_SIZE } from '../project/files/disk';
import { readFile } from '../project/files/read-file';
import { decodeText } from '../project/files/text';

export function readText(file: string): string | undefined {
  const bytes = readFile(file, MAX_FILE_SIZE);
  return typeof bytes === 'string' ? undefined : decodeText(bytes);
}
