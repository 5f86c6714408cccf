// What the user has changed in video memory, and where the game took the bytes from that were there before.
import { addTo, getOrCreate } from '../../base/lists';
import { Cell } from '../../core/written';
import type { Emission } from '../../symbols/debug-data';
import type { CodeLocator } from '../code/locator';
import { historySnapshot } from '../history/replica';
import type { Layout } from '../video/layout';
import { cellOfEdit, partsOf } from '../video/parts';
import { SpriteTable } from '../video/sprite-table';
import type { ProgramPlace, Subject } from '../video/video-messages';
import type { VideoModel } from '../video/video-model';
import { outermostPlace } from './origins';
import { trace, type OriginTrace } from './trace';
import { Root } from './tracker';

/** The bytes of one statement, as the running build has them. */
export interface DataBlock extends Emission {
  bytes: Uint8Array;
  /** How many times its line was assembled. */
  copies: number;
}

export interface ChangedByte {
  /** What the game wrote, if it wrote this byte at all. */
  was?: number;
  now: number;
  /** It was read from ROM here. `block` is an index into `VideoChanges.blocks`, and -1 for data without source. */
  data?: { offset: number; block: number };
  /** Otherwise, the instruction that made it, or else the one that wrote it. */
  code?: ProgramPlace;
  computed: boolean;
}

export interface VideoChange {
  subject: Subject;
  /** In CRAM for a colour, and else in VRAM. */
  address: number;
  bytes: ChangedByte[];
  /** The blocks that the things around it came from, nearest first. A decompressor makes some bytes from nothing. */
  nearbyBlocks: number[];
  /** The others around it that were made from a byte of ROM that the change needs. */
  sharedWith: Subject[];
}

interface NameTable {
  columns: number;
  rows: number;
  /** The cell at the screen's top left, since the table wraps round. */
  corner: { column: number; row: number };
  visibleRows: number;
  /** For each cell: its entry before and after the changes, and the block that it came from, or -1. */
  was: number[];
  now: number[];
  blocks: number[];
}

/** Plain data, for the worker that has the converters. */
export interface VideoChanges {
  changes: VideoChange[];
  blocks: DataBlock[];
  /** Video memory without the changes, and VRAM with them. */
  before: { vram: Uint8Array; cram: Uint8Array };
  vram: Uint8Array;
  nameTable: NameTable;
  /** The game has since written over some of the user's edits. */
  hasLostEdits: boolean;
}

/** On each side of a tile. */
const NEARBY_TILES = 16;

const cellsOf = (subject: Subject, layout: Layout): number[] =>
  partsOf(subject, layout)[0].bytes.map(({ cell }) => cell);

/** Every colour, map cell and sprite, and then every tile. */
function allSubjects(layout: Layout): Subject[] {
  const count = <Item>(length: number, item: (index: number) => Item): Item[] =>
    Array.from({ length }, (_, index) => item(index));
  const { columns, rows, tileCount, mode4 } = layout;
  return [
    ...count<Subject>(layout.cramBytes(0).length === 0 ? 0 : mode4 ? 32 : 16, (colour) => ({ kind: 'colour', colour })),
    ...count<Subject>(columns * rows, (at) => ({ kind: 'cell', column: at % columns, row: Math.floor(at / columns) })),
    ...count<Subject>(new SpriteTable(layout).listed, (sprite) => ({ kind: 'sprite', sprite })),
    ...count<Subject>(tileCount, (tile) => ({ kind: 'tile', tile })),
  ];
}

/** Infinity for things that say nothing about each other's data. */
function distance(one: Subject, other: Subject): number {
  if (one.kind === 'colour' && other.kind === 'colour') return Math.abs(one.colour - other.colour);
  if (one.kind === 'cell' && other.kind === 'cell') return Math.hypot(one.column - other.column, one.row - other.row);
  const tiles = one.kind === 'tile' && other.kind === 'tile' ? Math.abs(one.tile - other.tile) : Infinity;
  return tiles <= NEARBY_TILES ? tiles : Infinity;
}

function screenCorner(model: VideoModel): NameTable['corner'] {
  const { viewport, rows, cellWidth } = model.tilemap();
  const [band] = viewport.filter(({ locked }) => !locked).sort((a, b) => b.height - a.height);
  const { x = 0, left = 0, y = 0, line = 0 } = band ?? {};
  return { column: Math.floor((x - left + 256) / cellWidth) % 32, row: (Math.floor((y - line) / 8) + rows) % rows };
}

/** Yields the fraction of the history that it has searched. */
export function* videoChanges(model: VideoModel, locator: CodeLocator): Generator<number, VideoChanges> {
  const { timeline } = model;
  const { machine, log } = timeline;
  const corner = screenCorner(model);
  const layout = model.layout();
  const { columns, rows } = layout;
  const visibleRows = Math.min(rows, machine.vdp.activeLines / 8);
  const [vram, cram, rom] = [machine.memory('vram').slice(), machine.memory('cram').slice(), machine.memory('rom')];
  const subjects = new Map(allSubjects(layout).map((subject) => [subject, cellsOf(subject, layout)]));

  const edits = new Map<number, number>();
  for (const { change } of log.events.slice(0, log.played))
    if (change.kind === 'byte' && ['vram', 'cram'].includes(change.space)) edits.set(cellOfEdit(change), change.value);
  const valueOf = (cell: number): number => (cell >= Cell.Cram ? cram[cell - Cell.Cram] : vram[cell - Cell.Vram]);
  const hasLostEdits = [...edits].some(([cell, value]) => valueOf(cell) !== value);
  // A byte of a table is not also a part of the tile at its address.
  const unclaimed = new Set([...edits.keys()].filter((cell) => valueOf(cell) === edits.get(cell)));
  const edited = [...subjects.keys()].filter(
    (each) => subjects.get(each)!.filter((cell) => unclaimed.delete(cell)).length,
  );
  const around = (subject: Subject): Subject[] =>
    [...subjects.keys()]
      .filter((other) => other !== subject && distance(subject, other) < Infinity)
      .sort((a, b) => distance(subject, a) - distance(subject, b));

  const traced = [
    ...new Set([...new Set([...edited, ...edited.flatMap(around)])].flatMap((each) => subjects.get(each)!)),
  ];
  const queries = traced.map((cell) => ({ cell, before: machine.cycles }));
  const results = queries.length > 0 ? yield* trace(historySnapshot(timeline), queries, 'behind edits') : [];
  const traces = new Map<number, OriginTrace>(traced.map((cell, at) => [cell, results[at]]));

  const { lines, data } = locator.info;
  const blocks = new Map<Emission, number>();
  const romOffsetOf = (cell: number): number => {
    const root = traces.get(cell)?.root;
    return root?.root === Root.Data ? root.offset : -1;
  };
  const blockOf = (cell: number): number => {
    const emission = romOffsetOf(cell) < 0 ? undefined : lines.at(romOffsetOf(cell));
    return emission ? getOrCreate(blocks, emission, () => blocks.size) : -1;
  };
  const first = timeline.checkpoints.origin.machine.vdp;
  const wasOf = (cell: number): number | undefined => {
    const [now, written] = [valueOf(cell), traces.get(cell)?.stores.at(0)?.value];
    // A colour keeps only some of the bits that were sent.
    const mask = cell < Cell.Cram ? 0xff : !machine.vdp.chip.handheld ? 0x3f : (cell - Cell.Cram) & 1 ? 0x0f : 0xff;
    const atStart = cell >= Cell.Cram ? first.cram[cell - Cell.Cram] : first.vram[cell - Cell.Vram];
    return edits.get(cell) !== now || ((written ?? atStart) & mask) === now ? now : written;
  };
  const byteOf = (cell: number): ChangedByte => {
    const { root, stores, computed } = traces.get(cell)!;
    const point = root && root.root !== Root.Data ? root : stores.at(0)?.instruction;
    return {
      was: wasOf(cell),
      now: valueOf(cell),
      data: romOffsetOf(cell) < 0 ? undefined : { offset: romOffsetOf(cell), block: blockOf(cell) },
      code: point && outermostPlace(point, locator),
      computed,
    };
  };

  const before = { vram: vram.slice(), cram: cram.slice() };
  const changes = edited.flatMap((subject): VideoChange | [] => {
    const cells = subjects.get(subject)!;
    const changed = cells.filter((cell) => wasOf(cell) !== valueOf(cell));
    if (changed.length === 0) return [];
    const [memory, start] = subject.kind === 'colour' ? [before.cram, Cell.Cram] : [before.vram, Cell.Vram];
    for (const cell of changed) memory[cell - start] = wasOf(cell) ?? 0;
    const needed = new Set(changed.map(romOffsetOf).filter((offset) => offset >= 0));
    const others = around(subject);
    return {
      subject,
      address: cells[0] - start,
      bytes: cells.map(byteOf),
      nearbyBlocks: [...new Set(others.flatMap((other) => subjects.get(other)!.map(blockOf)))].filter((at) => at >= 0),
      sharedWith: others.filter((other) => subjects.get(other)!.some((cell) => needed.has(romOffsetOf(cell)))),
    };
  });

  const entries = [...subjects].flatMap(([{ kind }, cells]) => (kind === 'cell' ? [cells] : []));
  const words = (memory: Uint8Array): number[] =>
    entries.map((cells) => cells.reduce((word, cell, at) => word | (memory[cell - Cell.Vram] << (8 * at)), 0));
  const tableBlocks = entries.map(([low]) => blockOf(low));
  const nameTable = {
    columns,
    rows,
    corner,
    visibleRows,
    was: words(before.vram),
    now: words(vram),
    blocks: tableBlocks,
  };

  const byLine = new Map<number, Emission[]>();
  for (const emission of data.emissions) if (emission.kind === 'data') addTo(byLine, emission.line, emission);
  const dataBlocks = [...blocks.keys()].map((emission) => ({
    ...emission,
    bytes: rom.slice(emission.romOffset, emission.romOffset + emission.size),
    copies: byLine.get(emission.line)?.filter(({ file }) => file === emission.file).length ?? 1,
  }));
  return { changes, blocks: dataBlocks, before, vram, nameTable, hasLostEdits };
}
