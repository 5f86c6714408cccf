import { UserError } from '../base/errors';
import { plural } from '../base/format';
import { basename } from '../base/paths';
import type { ConsoleOptions } from '../core/config';
import type { Machine } from '../core/machine';
import type { CodePoint } from '../debugger/code/locator';
import { memoryEdits, type Edit } from '../debugger/edits';
import { Engine, type EngineOptions, type Stop } from '../debugger/engine';
import { parseAddress } from '../debugger/expression/range';
import type { Frozen } from '../debugger/history/event-log';
import type { Timeline } from '../debugger/history/timeline';
import type { MemoryPlace, MemorySpace } from '../debugger/memory';
import { MemorySearch, type SearchResult } from '../debugger/memory-search';
import { traceLine } from '../debugger/trace';
import { machineFor, newSeed, seedNote } from '../project/machine-for';
import type { Program, ProgramRequest } from '../project/program';
import { savePathFor } from '../project/saves/battery-save';
import { DebugInfo } from '../symbols/debug-info';
import type { Build, Launch } from './builder';
import { CartridgeSave } from './cartridge-save';
import type { SessionContext } from './context';
import type { OutputLine } from './events';
import type { UnwrittenSave } from './save-rescue';
import { startWithScript } from './session-playback';
import { TraceFile } from './trace-file';

/** The console of a game, with its build, its cartridge save and its debug engine. It does not run by itself. */
export class Emulator {
  /** Its `build` is the running one, also after a reload. */
  launch!: Launch;
  debugInfo!: DebugInfo;
  /** Replaced, with its machine, by a restart, a reset or a reload, so do not keep either. */
  engine!: Engine;
  memorySearch!: MemorySearch;
  save?: CartridgeSave;
  /** The options chosen in the panel, which win over those of the launch. */
  overrides: ConsoleOptions = {};
  /** What the user holds. Change it with `setButtons`. */
  buttons = 0;
  /** For a random power-on that names no seed. It lasts through resets and reloads, so that a fault can be hunted. */
  private readonly seed = newSeed();
  private reportedSeed?: string;
  /** The live values that are frozen. Change them with `freeze`. */
  frozen: readonly Frozen[] = [];
  private trace?: TraceFile;
  private readonly printed: OutputLine[] = [];

  constructor(
    private readonly context: SessionContext,
    launch: Launch,
  ) {
    this.load(launch);
  }

  get machine(): Machine {
    return this.engine.machine;
  }

  get timeline(): Timeline {
    return this.engine.timeline;
  }

  get program(): Program {
    return this.launch.build.program;
  }

  /** What the program was built from: the launch's request, with the settings of its script. */
  get request(): ProgramRequest {
    return this.launch.build.startScript?.request ?? this.launch.options.request;
  }

  /** The range of frames that the user can go back to. */
  get history(): { first: number; last: number } {
    const { checkpoints, present } = this.timeline;
    return { first: checkpoints.origin.frame, last: present.frame };
  }

  /** During a reverse search, the machine's state is temporary and must not be shown or saved. */
  get isSearching(): boolean {
    return this.engine.searched !== undefined;
  }

  /** What the game has put in cartridge RAM since its file was last written. */
  get unwrittenSave(): UnwrittenSave | undefined {
    return this.isInPresent ? this.save?.unwritten(this.timeline) : undefined;
  }

  /** All buttons now held, as bits of `BUTTONS`. A press shorter than a frame still lasts for one. */
  setButtons(buttons: number): void {
    this.engine.controls.setButtons((this.buttons = buttons));
  }

  /** The mouse, in pixels of the active area, for the Light Phaser and the paddle. */
  setPointer(x: number, y: number): void {
    this.engine.controls.setPointer(x, y);
  }

  edit(edits: Edit[]): void {
    this.flushSave();
    this.engine.edit(edits);
    this.save?.battery.noteRestore(this.machine);
    if (!this.engine.moving) this.context.events.emit({ kind: 'edited' });
  }

  /** `edits` set the values now. As an edit does, it drops the recorded history after this moment. */
  freeze(frozen: readonly Frozen[], edits: Edit[] = []): void {
    this.engine.dropFuture();
    this.engine.controls.setFrozen((this.frozen = frozen));
    this.edit(edits);
  }

  writeMemory(place: MemoryPlace, bytes: Uint8Array): void {
    this.edit(memoryEdits(this.machine, place, bytes));
  }

  /** The place that an expression such as `player.x`, `hl+2` or `vram:0x3800` names. */
  locate(expression: string): MemoryPlace {
    return parseAddress(expression, this.engine.contextAt());
  }

  /**
   * Finds bytes (`$2A ?? 3`, `"text"`), or what has `changed`, `increased`, `decreased` or stayed `unchanged` since the
   * last stop. `narrow` looks only among the last search's matches.
   */
  searchMemory(space: MemorySpace, query: string, narrow: boolean): SearchResult {
    return this.memorySearch.find(space, query, narrow, this.engine.contextAt());
  }

  startTrace(path: string): void {
    this.closeTrace();
    this.trace = new TraceFile(path, this.context.outputs.open({ kind: 'trace', path }));
    this.connectTrace();
  }

  stopTrace(): { path: string; instructions: number } {
    const { trace } = this;
    if (!trace) throw new UserError('No trace is being written. Start one first.');
    this.closeTrace();
    return { path: trace.path, instructions: trace.lines };
  }

  /** Switches on with a new launch. The cartridge save is kept, since it may hold progress that could not be written. */
  load(launch: Launch): void {
    const { host, events } = this.context;
    const { romPath, debug } = launch.build.program;
    this.launch = launch;
    this.setBuild(launch.build, new DebugInfo(debug));
    const { unattended } = launch.options;
    // A script must play the same each time, so it has no .sav file unless the launch names one.
    if (launch.tests || ((launch.build.startScript || unattended) && !unattended?.savePath)) this.save = undefined;
    else if (!this.save?.belongsTo(romPath)) this.save = new CartridgeSave(host, romPath, events, unattended?.savePath);
    this.switchOn(this.machineWithSave());
    this.playStartScript();
    if (launch.build.startScript && !unattended && host.files.exists(savePathFor(romPath)))
      events.emit({
        kind: 'log',
        text: `A game that starts with a script does not read or write ${basename(savePathFor(romPath))}.\n`,
      });
  }

  /** Call it with the console just switched on. */
  playStartScript(): void {
    const { engine, launch } = this;
    const script = launch.build.startScript;
    if (script) engine.playback = startWithScript(engine.timeline, this.debugInfo, script, this.context.events);
  }

  /** Switches on for the next of the launch's tests, which may be of another target. */
  startNextTest(): void {
    const { events, sourceMap } = this.context;
    const { program } = this.launch.tests!;
    const isOtherBuild = program !== this.program;
    if (isOtherBuild)
      this.setBuild({ program, source: sourceMap.capture(program.debug) }, new DebugInfo(program.debug));
    this.switchOn(this.createMachine());
    if (isOtherBuild) events.emit({ kind: 'loaded', files: sourceMap.build.files });
  }

  /** Takes effect at the next `switchOn`. */
  setBuild(build: Build, info: DebugInfo): void {
    this.launch = { ...this.launch, build };
    this.debugInfo = info;
    this.context.sourceMap.build = build.source;
    this.context.outputs.inputs = build.program.inputs ?? [];
  }

  /** A new console of the kind that the user has chosen, with empty cartridge RAM. */
  createMachine(program = this.program): Machine {
    return this.launch.tests?.createMachine(this.overrides) ?? machineFor(program, this.overrides, this.seed);
  }

  machineWithSave(): Machine {
    const machine = this.createMachine();
    this.save?.loadInto(machine);
    return machine;
  }

  /** `timeline` is given for a machine that has a history already. */
  switchOn(machine: Machine, timeline?: Timeline): void {
    const { events, breakpoints } = this.context;
    const { tests, script } = this.launch;
    const options: EngineOptions = {
      breakpoints,
      script,
      debugging: this.launch.options.debugging,
      print: (text, point) => this.print(text, point),
      warn: (text) => events.emit({ kind: 'log', text }),
    };
    this.engine = tests?.createEngine(machine, options) ?? new Engine(machine, this.debugInfo, options, timeline);
    this.engine.controls.setButtons(this.buttons);
    this.engine.controls.setFrozen(this.frozen);
    this.memorySearch = new MemorySearch(machine);
    this.connectTrace();
    const seed = seedNote(machine);
    if (seed && seed !== this.reportedSeed) events.emit({ kind: 'log', text: `${seed}\n` });
    this.reportedSeed = seed;
    events.emit({ kind: 'status' });
  }

  /** Does up to a frame of the motion in progress, and reports what the program printed. */
  advance(): Stop | undefined {
    const { events } = this.context;
    const stop = this.engine.advance();
    if (this.printed.length > 0) events.emit({ kind: 'output', lines: this.printed.splice(0) });
    const reason = this.trace?.endReason;
    if (reason) events.warn(`The trace ends after ${plural(this.stopTrace().instructions, 'instruction')}: ${reason}.`);
    return stop;
  }

  onStop(): void {
    // It copies all memory, for a search that only the editor offers.
    if (!this.launch.options.unattended) this.memorySearch.stopped();
    this.trace?.flush();
  }

  /** Only the present is saved. Going back in the history does not undo a save. */
  flushSave(): void {
    if (this.isInPresent) this.save?.flush(this.timeline);
  }

  dispose(): void {
    this.flushSave();
    this.closeTrace();
  }

  private get isInPresent(): boolean {
    return !this.timeline.inPast && !this.isSearching;
  }

  /** A program prints a character at a time, so its output is gathered into lines. */
  private print(text: string, point: CodePoint): void {
    const last = this.printed.at(-1);
    if (last && !last.text.endsWith('\n')) last.text += text;
    else this.printed.push({ text, from: this.engine.locator.emissionAt(point) });
  }

  private connectTrace(): void {
    const { trace, engine } = this;
    if (trace) engine.tracer = () => trace.add(traceLine(engine));
  }

  private closeTrace(): void {
    this.trace?.close();
    this.trace = this.engine.tracer = undefined;
  }
}
