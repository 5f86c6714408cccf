import { addTo } from '../../base/lists';
import type { Emission } from '../../symbols/debug-data';
import type { DebugInfo } from '../../symbols/debug-info';
import { expansionsOf, type SourceLine } from '../../symbols/line-map';
import { fileNameOf } from '../../base/paths';
import { UserError } from '../../base/errors';

/** The same program, built again after an edit. */
export interface Rebuild {
  before: DebugInfo;
  after: DebugInfo;
  /** Where a line of the old source is in the new; undefined if it has gone. */
  lineAfter(line: SourceLine): number | undefined;
  /** Whether a line of the old source has been rewritten or removed. */
  isEdited(line: SourceLine): boolean;
  textBefore(line: SourceLine): string | undefined;
  /** Another tool has built it, so its lines may describe only some of the ROM. */
  isFromOutside: boolean;
}

/** Its message is the reason, as a clause. */
export class UnsafePatch extends UserError {}

export const describeLine = ({ file, line }: SourceLine): string => `${fileNameOf(file)}:${line}`;

const chainOf = (emission: Emission): SourceLine[] => [...expansionsOf(emission), emission];

/** The instructions that come from this chain of lines, in order: more than one where it repeats. */
function instructionsOf({ lines }: DebugInfo, chain: { file: string; line: number | undefined }[]): Emission[] {
  const { file, line } = chain[chain.length - 1];
  const sites = line === undefined ? [] : (lines.codeFrom(file, line)?.sites ?? []);
  const isSame = (other: SourceLine[]): boolean =>
    other.length === chain.length &&
    other.every((each, at) => each.file === chain[at].file && each.line === chain[at].line);
  return sites.map(({ emission }) => emission).filter((emission) => isSame(chainOf(emission)));
}

/** The new build's instruction for the same line, in the same macro call and the same repetition. */
export function counterpartOf(emission: Emission, { before, after, lineAfter }: Rebuild): Emission | undefined {
  const chain = chainOf(emission);
  const old = instructionsOf(before, chain);
  const moved = chain.map((each) => ({ file: each.file, line: lineAfter(each) }));
  const now = instructionsOf(after, moved);
  return now.length === old.length ? now[old.indexOf(emission)] : undefined;
}

/** The same for all code and data at once. */
export function counterparts({ before, after, lineAfter }: Rebuild): Map<Emission, Emission> {
  const byChain = (info: DebugInfo, lineOf: (line: SourceLine) => number | undefined): Map<string, Emission[]> => {
    const groups = new Map<string, Emission[]>();
    for (const emission of info.data.emissions.toSorted((a, b) => a.romOffset - b.romOffset)) {
      const chain = chainOf(emission).map((each) => `${each.file}:${lineOf(each)}`);
      addTo(groups, [emission.kind, ...chain].join('\n'), emission);
    }
    return groups;
  };
  const newGroups = byChain(after, ({ line }) => line);
  const found = new Map<Emission, Emission>();
  for (const [chain, old] of byChain(before, lineAfter)) {
    const now = newGroups.get(chain);
    if (now?.length === old.length) old.forEach((emission, index) => found.set(emission, now[index]));
  }
  return found;
}
