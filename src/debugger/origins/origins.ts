import { hex } from '../../base/format';
import { Cell } from '../../core/written';
import { expansionsOf } from '../../symbols/line-map';
import type { CodeLocator, CodePoint } from '../code/locator';
import { describeAddress } from '../expression/range';
import { RAM_START } from '../memory';
import type { DatedPart } from '../video/pixel';
import type { HistorySnapshot } from '../history/replica';
import type { ByteOrigin, PartOrigin, ProgramPlace, Write } from '../video/video-messages';
import { trace, type OriginTrace } from './trace';
import { Root, type Store } from './tracker';

/** Of a chain of copies, this many of the newest and of the oldest are shown. */
const [NEWEST_COPIES, OLDEST_COPIES] = [3, 2];
const MAX_CALLERS = 16;

const SPACES = [
  { first: Cell.VdpRegister, space: 'vdp-register', prefix: 'r' },
  { first: Cell.Cram, space: 'cram', prefix: 'c' },
  { first: Cell.Vram, space: 'vram', prefix: 'v' },
  { first: Cell.CartridgeRam, space: 'sram', prefix: 's' },
  { first: Cell.Ram - RAM_START, space: 'cpu', prefix: '' },
] as const;

function addressOf(cell: number): (typeof SPACES)[number] & { offset: number } {
  const found = SPACES.find(({ first }) => cell >= first) ?? SPACES[0];
  return { ...found, offset: cell - found.first };
}

function rangeOf(first: number, last = first): string {
  const { prefix, offset } = addressOf(first);
  return `${prefix}${hex(offset)}${last > first ? `..${hex(offset + last - first)}` : ''}`;
}

function rangesOf(cells: number[]): string[] {
  const all = new Set(cells);
  const starts = [...all].filter((cell) => !all.has(cell - 1));
  return starts.map((first) => {
    let last = first;
    while (all.has(last + 1)) last++;
    return rangeOf(first, last);
  });
}

function codePlace(point: CodePoint, locator: CodeLocator): ProgramPlace {
  const origin = locator.originOf(point);
  const name = origin >= 0 ? locator.info.routineAt(origin)?.name : undefined;
  const emission = locator.emissionAt(point);
  return {
    address: point.address,
    ...(name && { name }),
    ...(emission && { file: emission.file, line: emission.line }),
  };
}

/** The calls of the macros that an instruction is in, innermost first. */
function macroCalls(point: CodePoint, locator: CodeLocator): ProgramPlace[] {
  const place = codePlace(point, locator);
  const calls = expansionsOf(locator.emissionAt(point));
  return calls.reverse().map(({ file, line }) => ({ ...place, file, line }));
}

/** For an instruction in a macro, the line that the program's own code calls it on. */
export function outermostPlace(point: CodePoint, locator: CodeLocator): ProgramPlace {
  return macroCalls(point, locator).at(-1) ?? codePlace(point, locator);
}

function callersOf({ instruction, calls }: Store, locator: CodeLocator): Write['callers'] {
  const callers: Write['callers'] = instruction ? macroCalls(instruction, locator) : [];
  for (const { kind, from, fromOffset } of calls.slice(-MAX_CALLERS).reverse()) {
    const point = { address: from, offset: fromOffset };
    if (kind !== 'call') return [...callers, { ...codePlace(point, locator), interrupted: true }];
    callers.push(codePlace(point, locator), ...macroCalls(point, locator));
  }
  return callers;
}

/** An instruction of a C library has the line that called the library. */
function instructionPlace(instruction: CodePoint, { calls }: Store, locator: CodeLocator): ProgramPlace {
  return { ...codePlace(locator.callerInC(instruction, calls), locator), ...codePlace(instruction, locator) };
}

function writeOf(store: Store, locator: CodeLocator): Write {
  const { cell, value, frame, scanline, cycles, instruction } = store;
  const { space, offset } = addressOf(cell);
  const label =
    space === 'cpu' ? locator.info.describe('ram', cell) : space === 'sram' && locator.info.describe(space, offset);
  return {
    target: label || describeAddress(space, offset),
    range: rangeOf(cell),
    ...{ value, frame, scanline, cycles },
    ...(instruction && { instruction: instructionPlace(instruction, store, locator) }),
    callers: callersOf(store, locator),
  };
}

/** Data that a macro makes is shown at the macro's call, which has the values. */
function dataPlace(offset: number, { info }: CodeLocator): ProgramPlace {
  const label = info.placeBefore('rom', offset);
  const name = label && (offset === label.offset ? label.name : `${label.name}+${offset - label.offset}`);
  const emission = info.lines.at(offset);
  const source = emission && (expansionsOf(emission)[0] ?? emission);
  const asset = emission && info.data.assetSources?.get(emission.binary?.path ?? emission.file);
  return {
    address: offset,
    ...(name && { name }),
    ...(source && { file: source.file, line: source.line }),
    ...(asset && { asset }),
  };
}

function byteOrigin(label: string, { stores, root, computed }: OriginTrace, locator: CodeLocator): ByteOrigin {
  const [last, ...copies] = stores;
  const shown = copies.filter((_, index) => index < NEWEST_COPIES || index >= copies.length - OLDEST_COPIES);
  const origin: ByteOrigin = { label, via: shown.map((store) => writeOf(store, locator)), computed };
  if (last) origin.write = writeOf(last, locator);
  if (root?.root === Root.Data) origin.from = { kind: 'data', ...dataPlace(root.offset, locator) };
  else if (root) origin.from = { kind: root.root === Root.Port ? 'port' : 'constant', ...codePlace(root, locator) };
  return origin;
}

/**
 * A part shows its last write, and that write's trace unless another byte's is more useful: a font may be data in one
 * plane and zeros in the rest.
 */
function summary(bytes: ByteOrigin[]): Omit<ByteOrigin, 'label'> {
  const newestFirst = bytes.toReversed().sort((a, b) => (b.write?.cycles ?? -1) - (a.write?.cycles ?? -1));
  const [last] = newestFirst;
  const ofData = newestFirst.filter(({ from }) => from?.kind === 'data');
  const edited = last.write && !last.write.instruction;
  const { via, from, computed } = edited ? last : (ofData.find((byte) => !byte.computed) ?? ofData[0] ?? last);
  return { ...(last.write && { write: last.write }), via, ...(from && { from }), computed };
}

export function* originsOf(
  parts: DatedPart[],
  past: HistorySnapshot,
  locator: CodeLocator,
): Generator<number, PartOrigin[]> {
  const queries = parts.flatMap(({ bytes, before }) => bytes.map(({ cell }) => ({ cell, before })));
  const traces = yield* trace(past, queries);
  let next = 0;
  return parts.map(({ part, bytes: asked }) => {
    const bytes = asked.map(({ label }) => byteOrigin(label, traces[next++], locator));
    return { part, ranges: rangesOf(asked.map(({ cell }) => cell)), ...summary(bytes), bytes };
  });
}
