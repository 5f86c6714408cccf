// Converts a file once: the result is kept in memory, and in the user's cache for the next command.
import { version } from '../../../../package.json';
import { orUndefined } from '../../../base/errors';
import { getOrCreate } from '../../../base/lists';
import { join } from '../../../base/paths';
import { encodeUtf8 } from '../../../base/text';
import { checksumOf } from '../../../host/output/own-files';
import { digestOf, readRecord, writeRecord } from '../../build/run-record';
import type { ToolContext, ToolOutput } from './tool';

interface StoredOutput extends Omit<ToolOutput, 'files'> {
  key: string;
  files: { path: string; data: number[] }[];
}

/** A file that has not changed has the same bytes object from one build to the next. */
const results = new WeakMap<Uint8Array, Map<string, ToolOutput>>();

/** `settings` has all else that the result depends on, the paths too. */
export function cached(
  { host, folder }: ToolContext,
  input: Uint8Array,
  settings: unknown,
  convert: () => ToolOutput,
): ToolOutput {
  const call = JSON.stringify(settings);
  return getOrCreate(
    getOrCreate(results, input, () => new Map()),
    call,
    (): ToolOutput => {
      const record = join(
        host.scratch.folderFor(folder, 'conversions'),
        `${checksumOf(host.codecs, encodeUtf8(call))}.json`,
      );
      const key = [version, digestOf(host, input), call].join();
      const stored = readRecord<StoredOutput>(host, record);
      if (stored?.key === key)
        return {
          problems: stored.problems,
          files: stored.files.map(({ path, data }) => ({ path, data: Uint8Array.from(data) })),
        };
      const output = convert();
      const files = output.files.map(({ path, data }) => ({ path, data: [...data] }));
      // An untrusted workspace has no cache.
      orUndefined(() => writeRecord(host, record, { key, problems: output.problems, files }));
      return output;
    },
  );
}
