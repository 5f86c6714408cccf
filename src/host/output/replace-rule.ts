// The one rule for what an output may replace. It only decides, and sees files through `RuleFiles`.
import {
  hasRomHeader,
  isReservedName,
  isText,
  misleadingName,
  OUTPUTS,
  START_SIZE,
  typeFromContent,
  typeFromName,
  type OutputKind,
} from './file-kinds';

export interface PlannedOutput {
  /** Absolute. */
  path: string;
  kind: OutputKind;
  /** The project's own build script writes this file too. */
  isScriptOutput?: boolean;
}

export interface RuleFiles {
  /** Equal for all spellings of one file and all links to it. Undefined for a device or a pipe, which keeps nothing. */
  keyOf(path: string): string | undefined;
  /** Without folders: the name as given, and that of the file that it links to. */
  namesOf(path: string): string[];
  /** Undefined if there is no file. */
  readStart(path: string, count: number): { size: number; start: Uint8Array } | undefined;
  /** Whether there is a record that Mode 4 wrote this file, as it is, as this kind of output. */
  isOwn(output: PlannedOutput): boolean;
}

export type Decision =
  | { action: 'write' }
  /** The file may be of the output's kind, but nothing shows that Mode 4 wrote it. */
  | { action: 'back up' }
  /** `reason` is a clause. A clash is two outputs with one path, whatever the disk holds. */
  | { action: 'refuse'; reason: string; isClash?: true };

const SAVE_SIZE = 32 << 10;

const WRITE: Decision = { action: 'write' };
const BACK_UP: Decision = { action: 'back up' };

const jobOf = (kind: OutputKind): string =>
  ['rom', 'symbols', 'sdcc symbols', 'art', 'expected picture'].includes(kind) ? 'the build' : 'the run';

/** The decision for each output of one job. `inputs` are the files that the job reads. */
export function applyReplaceRule(files: RuleFiles, outputs: PlannedOutput[], inputs: readonly string[]): Decision[] {
  const keys = outputs.map(({ path }) => files.keyOf(path));
  let inputKeys: Set<string | undefined> | undefined;
  return outputs.map((output, index): Decision => {
    const key = keys[index];
    if (key === undefined) return WRITE;
    const first = keys.indexOf(key);
    if (first < index) {
      const [one, other] = [OUTPUTS[outputs[first].kind].title, OUTPUTS[output.kind].title];
      const both = one === other ? 'two outputs' : `${one} and ${other}`;
      return { action: 'refuse', reason: `${both} would go to the same file`, isClash: true };
    }
    const existing = files.readStart(output.path, START_SIZE);
    if (existing) {
      inputKeys ??= new Set(inputs.map((input) => files.keyOf(input)));
      if (inputKeys.has(key))
        return { action: 'refuse', reason: `${jobOf(output.kind)} reads it, so it would be lost` };
    }
    const names = files.namesOf(output.path);
    const decision = existing?.size ? decideForExisting(files, output, names, existing) : undefined;
    const misleading = decision?.action === 'refuse' ? undefined : misleadingName(output.kind, names[0]);
    if (misleading) return { action: 'refuse', reason: misleading };
    if (decision) return decision;
    return names.some(isReservedName)
      ? { action: 'refuse', reason: 'it is named like a source or project file' }
      : WRITE;
  });
}

function decideForExisting(
  files: RuleFiles,
  output: PlannedOutput,
  names: string[],
  { size, start }: { size: number; start: Uint8Array },
): Decision {
  const { kind } = output;
  const { title, usualName, raw } = OUTPUTS[kind];
  const refuse = (what: string): Decision => ({
    action: 'refuse',
    reason: what.endsWith(kind)
      ? `it is ${what} that Mode 4 did not write`
      : `it is ${what}, which would be lost under ${title}`,
  });

  const content = typeFromContent(start);
  if (content?.kinds.includes(kind) || (raw && files.isOwn(output))) return WRITE;
  // The test file names this picture, so it may be replaced. It gets a backup, as it may come from another emulator.
  if (kind === 'expected picture' && content?.title === 'a picture') return BACK_UP;
  if (content) return refuse(content.title);

  const named = names.map(typeFromName).find((type) => type && !type.kinds.includes(kind));
  if (named) return refuse(named.title);
  const isUsual = names.every((name) => usualName.test(name));
  if (kind === 'save' && isUsual) return WRITE;
  if (kind !== 'rom' && hasRomHeader(start)) return refuse('a ROM');
  // Cartridge RAM may hold any bytes, so under another name only its size shows it.
  if (kind === 'save' && size % 1024 === 0) return size === SAVE_SIZE ? WRITE : BACK_UP;
  if (kind === 'dump' && isEarlierDump(names, size)) return WRITE;
  if (isUsual) return BACK_UP;
  if (isText(start)) return refuse('a text file');
  return raw || kind === 'save' ? BACK_UP : refuse('a file of another kind');
}

const DUMP_SIZES = [32, 64, 1 << 10, 2 << 10, 8 << 10, 16 << 10, 32 << 10];

/** A dump that has no record, as when it comes from another machine, is known by its name and its size together. */
const isEarlierDump = (names: string[], size: number): boolean =>
  DUMP_SIZES.includes(size) && names.every((name) => /(^|[^a-z])([vcs]?ram|dump|dmp)([^a-z]|$)/i.test(name));
