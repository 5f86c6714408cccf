import { deepEqual } from '../../base/equal';
import { attempt, UserError } from '../../base/errors';
import type { Engine } from '../../debugger/engine';
import type { Context } from '../../debugger/expression/term';
import { freezeEdits } from '../../debugger/history/freezer';
import { assignTo } from '../../debugger/inspect/evaluate';
import { compileLive } from '../../debugger/inspect/live-terms';
import type { SessionEvent } from '../../session/events';
import type { Game } from '../../session/game';
import type { FromFeed } from '../feed-messages';
import { EMPTY_LIST, type LIVE_REQUESTS, type LiveList, type LiveRow, type LiveSample, rootOf } from '../live-messages';
import type { MessageHandlers, UnionOf } from '../message-schema';
import { LiveGraphs } from './live-graphs';
import { LiveRows, type Shape } from './live-rows';

/** An odd number of frames, so that what alternates each frame is seen both ways. */
const SAMPLE_INTERVAL_MS = 110;
/** While the game runs, a change stays marked for this long. */
const MARK_MS = 600;

interface Seen {
  value: string;
  changedAt?: { time: number; cycles: number };
}

/** Sends the Live Values view its rows, a sample at a time, and gives the screen the shapes to draw. */
export class LiveFeed {
  /** While the browser has another view to draw, a running game's sample waits for the next frame. */
  mustWait = (): boolean => false;
  private list = EMPTY_LIST;
  private visible = false;
  private bound?: { engine: Engine; list: LiveList; rows: LiveRows };
  private graphs?: LiveGraphs;
  private seen = new Map<string, Seen>();
  /** For each frozen expression, the entry of the list that it is shown under. */
  private readonly frozenUnder = new Map<string, string>();
  private lastSample?: LiveSample;
  private lastSampleAt = -Infinity;
  private inFlight = false;
  private samplePending = false;

  readonly handlers: MessageHandlers<UnionOf<typeof LIVE_REQUESTS>> = {
    watchLive: ({ list, visible }) => this.watch(list, visible),
    liveReceived: () => {
      this.inFlight = false;
      if (this.samplePending) this.refresh();
    },
    editLive: ({ expression, value }) => this.edit(expression, value),
    freezeLive: ({ id, expression, isFrozen }) => {
      this.setFrozen(expression, isFrozen ? compileLive(expression, this.context).value() : undefined);
      this.frozenUnder.set(expression, rootOf(id));
      this.refresh();
    },
  };

  constructor(
    private readonly game: Game,
    private readonly send: (update: FromFeed) => void,
    private readonly now: () => number,
    private readonly onShapesChanged: () => void,
  ) {}

  get shapes(): Shape[] {
    return this.list.expressions.length > 0 ? this.rows.shapes : [];
  }

  onEvent({ kind }: SessionEvent): void {
    if (!this.visible) return;
    if (kind === 'frame') {
      this.currentGraphs?.record(this.rows);
      if (this.now() - this.lastSampleAt >= SAMPLE_INTERVAL_MS && !this.mustWait()) this.refresh();
    } else if (kind === 'stopped' || kind === 'edited' || kind === 'scrubbed') this.refresh();
  }

  dispose(): void {
    this.graphs?.dispose();
    this.graphs = undefined;
  }

  private get context(): Context {
    const { machine, debugInfo } = this.game.emulator;
    return { machine, info: debugInfo };
  }

  /** Names are bound again to each build and console. */
  private get rows(): LiveRows {
    const { list } = this;
    const { engine } = this.game.emulator;
    if (this.bound?.engine !== engine || this.bound.list !== list)
      this.bound = { engine, list, rows: new LiveRows(this.context, list) };
    return this.bound.rows;
  }

  private get currentGraphs(): LiveGraphs | undefined {
    const { timeline, debugInfo } = this.game.emulator;
    if (!this.graphs?.isOf(timeline, debugInfo)) this.dispose();
    return this.graphs;
  }

  private watch(list: LiveList, visible: boolean): void {
    const { emulator } = this.game;
    const { shapes } = this;
    Object.assign(this, { list, visible, inFlight: false, lastSample: undefined });
    if (!visible) this.dispose();
    const kept = emulator.frozen.filter(({ expression }) =>
      list.expressions.includes(this.frozenUnder.get(expression)!),
    );
    if (kept.length < emulator.frozen.length) {
      this.game.player.cancelSearch();
      emulator.freeze(kept);
    }
    if (!deepEqual(shapes, this.shapes)) this.onShapesChanged();
    this.refresh();
  }

  /** A frozen value stays frozen, at the new value. */
  private edit(expression: string, typed: string): void {
    const { emulator } = this.game;
    const value = compileLive(typed, this.context).value();
    const { assign } = compileLive(expression, this.context);
    if (emulator.frozen.some((each) => each.expression === expression)) this.setFrozen(expression, value);
    else emulator.edit(assignTo({ name: expression, value: '', assign }, value));
    this.refresh();
  }

  private setFrozen(expression: string, value: number | undefined): void {
    const { emulator } = this.game;
    const others = emulator.frozen.filter((each) => each.expression !== expression);
    if (value === undefined) return emulator.freeze(others);
    emulator.freeze([...others, { expression, value }], freezeEdits({ expression, value }, this.context));
  }

  private refresh(): void {
    this.samplePending = this.inFlight;
    // During a reverse search, the machine's state is temporary.
    if (!this.visible || this.inFlight || this.game.emulator.isSearching) return;
    this.lastSampleAt = this.now();
    const { rows } = this.rows;
    this.markChanges(rows);
    this.markFrozen(rows);
    const sample = { rows, frozenCount: this.game.emulator.frozen.length, graphs: this.addGraphs(rows) };
    if (!sample.graphs && deepEqual(sample, this.lastSample)) return;
    this.lastSample = sample;
    this.inFlight = true;
    this.send({ kind: 'live', sample });
  }

  /** At a stop, what is marked is what changed on the way to it. */
  private markChanges(rows: LiveRow[]): void {
    const at = { time: this.now(), cycles: this.game.emulator.machine.cycles };
    const { running } = this.game.player.status;
    const before = this.seen;
    this.seen = new Map();
    for (const row of rows) {
      const value = row.isNumber ? String(this.rows.read(row.expression)) : row.value;
      const old = before.get(row.id);
      const changedAt = old && old.value !== value ? at : old?.changedAt;
      this.seen.set(row.id, { value, changedAt });
      row.hasChanged = !!changedAt && (running ? at.time - changedAt.time < MARK_MS : changedAt.cycles === at.cycles);
    }
  }

  private markFrozen(rows: LiveRow[]): void {
    for (const frozen of this.game.emulator.frozen) {
      for (const row of rows) {
        if (row.id === this.frozenUnder.get(frozen.expression)) row.holdsFrozen = true;
        if (row.expression !== frozen.expression) continue;
        row.isFrozen = true;
        const refusal = row.problem ? undefined : attempt(() => freezeEdits(frozen, this.context));
        if (refusal instanceof UserError) row.problem = refusal.message;
      }
    }
  }

  private addGraphs(rows: LiveRow[]): LiveSample['graphs'] {
    const graphed = rows.filter(({ id, isNumber }) => isNumber && this.list.graphed.includes(id));
    if (graphed.length === 0) return void this.dispose();
    const { timeline, debugInfo, machine } = this.game.emulator;
    const graphs = (this.graphs =
      this.currentGraphs ?? new LiveGraphs(this.game.context.host, timeline, debugInfo, () => this.refresh()));
    graphs.follow(
      graphed.map(({ expression }) => expression),
      this.rows,
    );
    for (const row of graphed)
      row.graph = graphs.valuesOf(row.expression).map(this.rows.shownAs(row.id, row.expression));
    return { firstFrame: graphs.range.firstFrame, frame: machine.frame };
  }
}
