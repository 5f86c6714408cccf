import { attempt, UserError } from '../base/errors';
import { plural } from '../base/format';
import type { ConsoleOptions } from '../core/config';
import type { Machine } from '../core/machine';
import { memoryEdits, type Edit } from '../debugger/edits';
import { Engine, type EngineOptions, type Motion, type Stop } from '../debugger/engine';
import { parseAddress } from '../debugger/expression/range';
import type { Timeline } from '../debugger/history/timeline';
import type { MemoryPlace, MemorySpace } from '../debugger/memory';
import { MemorySearch, type SearchResult } from '../debugger/memory-search';
import { traceLine } from '../debugger/trace';
import type { Host } from '../host/host';
import { machineFor } from '../project/machine-for';
import type { Program } from '../project/program';
import { readStateFile, writeStateFile } from '../project/state-files';
import { DebugInfo } from '../symbols/debug-info';
import { CartridgeSave } from './cartridge-save';
import type { Director } from './director';
import { Pacer } from './pacer';
import type { PlayerApi, PlayerEvent, PlayerStatus } from './player-api';
import type { UnwrittenSave } from './save-rescue';
import { TraceFile } from './trace-file';

/** What the protocol's side of a session hears from the player. */
export interface PlayerOwner {
  stopped(stop: Stop): void;
  /** A view has set the program going. */
  continued(): void;
  /** A view has changed the stopped program's state. */
  invalidate(): void;
  /** After each slice of work; with the share that is done, if it was part of a search. */
  worked(searched?: number): void;
  told(text: string, severity: 'info' | 'warning'): void;
  /** The client is behind with its reading. The program waits for it, so that output does not pile up in memory. */
  readonly congested?: boolean;
}

export interface PlayerSetup extends EngineOptions {
  program: Program;
  speed: number;
  border: boolean;
  /** Given when it is tests that are debugged. They neither read nor write the cartridge's save. */
  director?: Director;
}

/** A step runs flat out for so many frames. One that is still going then is the game being played. */
const HURRIED_FRAMES = 60;
const REWIND_FRAMES = 2;

/** Plays a program in real time, for the debugger and the views alike, and looks after its saves. */
export class Player implements PlayerApi {
  engine!: Engine;
  debugInfo!: DebugInfo;
  /** While true, play waits where it is. Steps do not. */
  held = false;
  private setup!: PlayerSetup;
  private save?: CartridgeSave;
  private memorySearch!: MemorySearch;
  private consoleChanges: ConsoleOptions = {};
  private readonly listeners = new Set<(event: PlayerEvent) => void>();
  private readonly pacer: Pacer;
  private buttons = 0;
  private hurry = 0;
  private rewinding = false;
  private trace?: TraceFile;

  constructor(
    readonly host: Host,
    setup: PlayerSetup,
    private readonly owner: PlayerOwner,
  ) {
    this.pacer = new Pacer(host, () => this.work());
    this.insert(setup);
  }

  get machine(): Machine {
    return this.engine.machine;
  }

  get timeline(): Timeline {
    return this.engine.timeline;
  }

  get romPath(): string {
    return this.setup.program.romPath;
  }

  get inputs(): string[] {
    return this.setup.program.inputs ?? [];
  }

  get status(): PlayerStatus {
    const { program, speed, border, debugging } = this.setup;
    return { name: program.name, running: this.engine.moving, speed, border, debugging };
  }

  get history(): PlayerApi['history'] {
    const { checkpoints, present } = this.engine.timeline;
    return { first: checkpoints.origin.frame, last: present.frame, searched: this.engine.searched };
  }

  /** What the game has put in cartridge RAM since its file was last written. */
  get unwrittenSave(): UnwrittenSave | undefined {
    return this.isInPresent ? this.save?.unwritten(this.timeline) : undefined;
  }

  private get isInPresent(): boolean {
    return !this.engine.timeline.inPast && this.engine.searched === undefined;
  }

  /** Switches on with a new build, stopped. What was chosen in the panel stays, except for the `overruled` options. */
  restart(setup: PlayerSetup, overruled: (keyof ConsoleOptions)[] = []): void {
    for (const key of overruled) delete this.consoleChanges[key];
    this.pacer.stop();
    this.saveCartridge();
    const dropped = this.timeline.log.romEdits.length;
    this.insert({ ...setup, speed: this.setup.speed, border: this.setup.border });
    if (dropped > 0)
      this.tell(`Restart loaded the ROM again, without your edits to ${plural(dropped, 'byte')}.`, 'info');
  }

  /** Carries on in a new build: from where `timeline` is, or else from power-on. */
  swap(program: Program, info: DebugInfo, timeline: Timeline | undefined, replayed: boolean): void {
    this.saveCartridge();
    this.setup.program = program;
    this.debugInfo = info;
    if (timeline && (replayed || this.timeline.inPast))
      this.save?.afterReload(timeline.inPast ? (timeline.playedAhead ?? timeline.machine) : timeline.machine);
    this.replaceMachine(timeline?.machine ?? this.newMachine(), timeline, 'reload');
  }

  /** A console as the user has chosen it, just switched on, with nothing in the cartridge's RAM. */
  consoleFor(program: Program): Machine {
    return this.setup.director?.consoleFor(this.consoleChanges) ?? machineFor(program, this.consoleChanges);
  }

  /** During a search of the past, the console is at no real moment. */
  endSearch(): void {
    if (this.engine.searched !== undefined) this.pause();
  }

  tell(text: string, severity: 'info' | 'warning'): void {
    this.owner.told(text, severity);
    this.emit({ kind: 'notice', severity, text });
  }

  dispose(): void {
    this.pacer.stop();
    this.saveCartridge();
    this.endTrace();
  }

  move(motion: Motion): void {
    if (['reverse', 'step back', 'last write'].includes(motion.kind)) this.saveCartridge();
    this.engine.begin(motion);
    this.memorySearch.moved();
    this.hurry = motion.kind === 'continue' ? 0 : HURRIED_FRAMES;
    this.pacer.start();
    if (this.hurry === 0) this.emit({ kind: 'status' });
  }

  stopHere(reason: 'entry' | 'goto' | 'reload'): void {
    this.announce(this.engine.stopHere(reason));
  }

  edit(edits: Edit[]): void {
    this.saveCartridge();
    this.engine.edit(edits);
    this.save?.afterJump(this.machine);
    if (!this.engine.moving) this.emit({ kind: 'edited' });
  }

  /** Stops at the start of a frame that has been. */
  goToFrame(frame: number): void {
    if (this.engine.searched !== undefined) this.engine.pause();
    this.saveCartridge();
    this.engine.seekFrame(frame);
    this.stopHere('goto');
  }

  goToCycle(cycles: number): void {
    if (cycles > this.timeline.present.cycles) return this.warn('That moment is no longer in the history.');
    this.endSearch();
    this.saveCartridge();
    this.timeline.seek(cycles);
    this.engine.controls.forgetPresses();
    this.stopHere('goto');
  }

  findInMemory(space: MemorySpace, query: string, narrow: boolean): SearchResult {
    return this.memorySearch.find(space, query, narrow, this.engine.contextAt());
  }

  startTrace(path: string): void {
    this.endTrace();
    this.trace = new TraceFile(path, this);
    this.connectTrace();
  }

  endTrace(): TraceFile | undefined {
    const { trace } = this;
    trace?.close();
    this.trace = this.engine.tracer = undefined;
    return trace;
  }

  subscribe(listener: (event: PlayerEvent) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  setButtons(buttons: number): void {
    this.engine.controls.setButtons((this.buttons = buttons));
  }

  setPointer(x: number, y: number): void {
    this.engine.controls.setPointer(x, y);
  }

  pause(): void {
    if (this.engine.moving) this.announce(this.engine.pause());
  }

  resume(): void {
    if (!this.engine.moving) this.moveForView({ kind: 'continue' });
  }

  stepFrame(): void {
    this.moveForView({ kind: 'frame' });
  }

  goToLastWrite({ space, offset }: MemoryPlace): void {
    this.moveForView({ kind: 'last write', range: `${space === 'cpu' ? '' : `${space}:`}${offset}` });
  }

  setRewinding(rewinding: boolean): void {
    if (rewinding) this.saveCartridge();
    this.rewinding = rewinding;
  }

  scrub(frame: number, done: boolean): void {
    // The end of the timeline is the present, which is usually later than the start of its frame.
    const target = frame < this.history.last ? frame : Infinity;
    if (done) return this.goToFrame(target);
    this.pause();
    this.saveCartridge();
    this.engine.seekFrame(target);
    this.emit({ kind: 'edited' });
  }

  reset(): void {
    this.changeConsole({});
  }

  changeConsole(options: ConsoleOptions): void {
    this.consoleChanges = { ...this.consoleChanges, ...options };
    this.moveCartridgeTo(this.newMachine());
  }

  setSpeed(speed: number): void {
    this.setup.speed = speed;
    this.emit({ kind: 'status' });
  }

  setBorder(border: boolean): void {
    this.setup.border = border;
    this.emit({ kind: 'status' });
  }

  saveState(slot: number): void {
    this.endSearch();
    this.forView(() => {
      const backup = writeStateFile(this.host, this.machine, this.romPath, slot);
      const kept = backup ? ' Load State still offers the one that it replaced.' : '';
      this.tell(`Saved the state in slot ${slot}.${kept}`, 'info');
    });
  }

  loadState(slot: number, replaced = false): void {
    this.endSearch();
    this.saveCartridge();
    const machine = this.consoleFor(this.setup.program);
    const fault = attempt(() => readStateFile(this.host, machine, this.romPath, slot, replaced));
    if (fault) return this.warn(fault.message);
    this.save?.afterJump(machine);
    this.moveCartridgeTo(machine);
    this.tell(`Loaded the ${replaced ? 'replaced ' : ''}state from slot ${slot}.`, 'info');
  }

  writeMemory(space: MemorySpace, offset: number, bytes: Uint8Array): void {
    this.change(() => memoryEdits(this.machine, { space, offset }, bytes));
  }

  change(plan: () => Edit[]): void {
    this.forView(() => {
      this.edit(plan());
      if (!this.engine.moving) this.owner.invalidate();
    });
  }

  locate(expression: string): MemoryPlace | { error: string } {
    return answerOrError(() => parseAddress(expression, this.engine.contextAt()));
  }

  search(space: MemorySpace, query: string, narrow: boolean): SearchResult | { error: string } {
    return answerOrError(() => this.findInMemory(space, query, narrow));
  }

  private insert(setup: PlayerSetup): void {
    this.setup = setup;
    this.debugInfo = new DebugInfo(setup.program.debug);
    // A restart keeps its save, which may hold progress that could not be written.
    if (setup.director) this.save = undefined;
    else if (!this.save?.belongsTo(this.romPath))
      this.save = new CartridgeSave(this.host, this.romPath, (text) => this.warn(text));
    const machine = this.consoleFor(setup.program);
    this.save?.insertInto(machine);
    this.switchOn(machine);
  }

  /** Another console for the same cartridge, whose RAM goes with it. */
  private newMachine(): Machine {
    this.endSearch();
    this.saveCartridge();
    const machine = this.consoleFor(this.setup.program);
    this.save?.insertInto(machine);
    return machine;
  }

  /** The cartridge is the same, so the edits to its ROM go with it. */
  private moveCartridgeTo(machine: Machine): void {
    this.replaceMachine(machine, undefined, 'entry', this.timeline.log.romEdits);
  }

  /** A running program runs on, and a stopped one stays stopped. */
  private replaceMachine(
    machine: Machine,
    timeline?: Timeline,
    reason: 'entry' | 'reload' = 'entry',
    edits: Edit[] = [],
  ): void {
    const wasMoving = this.engine.moving;
    this.switchOn(machine, timeline);
    if (edits.length > 0) this.engine.edit(edits);
    if (wasMoving) this.move({ kind: 'continue' });
    else this.stopHere(reason);
  }

  private switchOn(machine: Machine, timeline?: Timeline): void {
    const { setup } = this;
    this.engine = setup.director?.engineFor(machine, setup) ?? new Engine(machine, this.debugInfo, setup, timeline);
    this.engine.controls.setButtons(this.buttons);
    this.memorySearch = new MemorySearch(machine);
    this.connectTrace();
    this.emit({ kind: 'status' });
  }

  private connectTrace(): void {
    const { trace, engine } = this;
    if (trace) engine.tracer = () => trace.add(traceLine(engine));
  }

  private work(): number | undefined {
    const { engine, machine } = this;
    const frameMs = 1000 / machine.framesPerSecond;
    if (this.owner.congested || (this.held && this.hurry === 0)) return frameMs;
    if (this.rewinding && this.hurry === 0 && engine.searched === undefined) {
      engine.seekFrame(machine.frame - REWIND_FRAMES);
      this.emit({ kind: 'frame', samples: machine.takeSamples() });
      return frameMs;
    }
    const stop = engine.advance();
    this.checkTrace();
    if (stop) return this.afterStop(stop);
    this.owner.worked(engine.searched);
    if (engine.searched !== undefined) return 0;
    const samples = machine.takeSamples();
    if (this.hurry > 0) {
      if (--this.hurry === 0) this.emit({ kind: 'status' });
      return 0;
    }
    this.emit({ kind: 'frame', samples });
    if (this.save?.due) this.saveCartridge();
    return this.setup.speed === 0 ? 0 : frameMs / this.setup.speed;
  }

  private afterStop(stop: Stop): number | undefined {
    const course = this.setup.director?.afterStop(this.engine) ?? 'show';
    if (course === 'show') return void this.announce(stop);
    this.owner.worked();
    if (course === 'end') return undefined;
    this.switchOn(this.newMachine());
    this.hurry = 0;
    this.engine.begin({ kind: 'continue' });
    return 0;
  }

  private announce(stop: Stop): void {
    this.pacer.stop();
    this.memorySearch.stopped();
    this.trace?.flush();
    this.owner.stopped(stop);
    this.emit({ kind: 'status' });
    this.emit({ kind: 'stopped' });
    this.saveCartridge();
  }

  private checkTrace(): void {
    const fault = this.trace?.fault;
    if (fault) this.warn(`The trace ends after ${plural(this.endTrace()?.lines ?? 0, 'instruction')}: ${fault}.`);
  }

  /** The file follows the present. Looking at the past does not take a save back. */
  private saveCartridge(): void {
    if (this.isInPresent) this.save?.flush(this.timeline);
  }

  private moveForView(motion: Motion): void {
    this.forView(() => {
      this.move(motion);
      this.owner.continued();
    });
  }

  private forView(action: () => void): void {
    const error = attempt(action);
    if (error) this.warn(error.message);
  }

  private warn(text: string): void {
    this.tell(text, 'warning');
  }

  private emit(event: PlayerEvent): void {
    for (const listener of this.listeners) listener(event);
  }
}

function answerOrError<T>(answer: () => T): T | { error: string } {
  const result = attempt(answer);
  return result instanceof UserError ? { error: result.message } : result;
}
