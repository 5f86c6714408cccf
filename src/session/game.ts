import { deepEqual } from '../base/equal';
import { plural } from '../base/format';
import type { ConsoleOptions } from '../core/config';
import type { Machine } from '../core/machine';
import type { Edit } from '../debugger/edits';
import { exportInput, type ExportedInput } from '../debugger/history/controls';
import type { Timeline } from '../debugger/history/timeline';
import { readStateFile, writeStateFile } from '../project/saves/state-files';
import type { DebugInfo } from '../symbols/debug-info';
import { Analyses } from './analysis/analyses';
import type { Build, Launch } from './builder';
import type { SessionContext } from './context';
import { Emulator } from './emulator';
import { Player } from './player';

/** A launched program. Its own commands are those that replace the console; its parts have the others. */
export class Game {
  readonly emulator: Emulator;
  readonly player: Player;
  readonly analyses: Analyses;

  constructor(
    readonly context: SessionContext,
    launch: Launch,
    isCongested?: () => boolean,
  ) {
    this.emulator = new Emulator(context, launch);
    this.player = new Player(context.host, context.events, this.emulator, isCongested);
    this.analyses = new Analyses(context, this.emulator, this.player);
    if (launch.options.checks) this.analyses.startChecks();
  }

  /** Switches the console off and on, with any options changed. Cartridge RAM and edits to the ROM stay. */
  reset(options: ConsoleOptions = {}): void {
    Object.assign(this.emulator.overrides, options);
    this.beforeReplacing();
    this.moveCartridgeTo(this.emulator.machineWithSave());
  }

  saveState(slot: number): void {
    const { host, events } = this.context;
    this.player.cancelSearch();
    events.warnOnError(() => {
      const hasReplaced = writeStateFile(host, this.emulator.machine, this.emulator.program.romPath, slot);
      const kept = hasReplaced ? ' Load State still offers the one that it replaced.' : '';
      events.info(`Saved the state in slot ${slot}.${kept}`);
    });
  }

  /** `replaced` asks for the state that the slot held before its last save. */
  loadState(slot: number, replaced = false): void {
    const { host, events } = this.context;
    events.warnOnError(() => {
      this.restoreState((machine) => readStateFile(host, machine, this.emulator.program.romPath, slot, replaced));
      events.info(`Loaded the ${replaced ? 'replaced ' : ''}state from slot ${slot}.`);
    });
  }

  /** Continues on a new console, which `load` puts in a saved state. If that throws, the game stays as it is. */
  restoreState(load: (machine: Machine) => void): void {
    this.beforeReplacing();
    const machine = this.emulator.createMachine();
    load(machine);
    // A reset then starts as the state's play did.
    if (machine.powerOn !== 'bios' && machine.powerOn !== machine.config.powerOn)
      this.emulator.overrides.powerOn = machine.powerOn;
    this.emulator.save?.battery.noteRestore(machine);
    this.moveCartridgeTo(machine);
  }

  /** The input played so far, as the text of an input file. */
  exportInput(path?: string): ExportedInput {
    const exported = exportInput(this.emulator.timeline);
    if (path) this.context.outputs.write({ kind: 'recording', path, data: exported.text });
    return exported;
  }

  /** Switches on with a new launch, stopped. A choice made in the panel stays, unless its launch option has changed. */
  restart(launch: Launch): void {
    const { emulator, player, analyses } = this;
    const [old, now] = [emulator.launch.options, launch.options];
    if (!now.checks) analyses.stopChecks();
    for (const key of Object.keys(emulator.overrides) as (keyof ConsoleOptions)[]) {
      if (!deepEqual(old.request.console?.[key], now.request.console?.[key])) delete emulator.overrides[key];
    }
    player.halt();
    emulator.flushSave();
    const dropped = emulator.timeline.log.romEdits.length;
    emulator.load(launch);
    if (dropped > 0)
      this.context.events.info(`Restart loaded the ROM again, without your edits to ${plural(dropped, 'byte')}.`);
    if (now.speed !== old.speed) player.setSpeed(now.speed);
    if (now.border !== old.border) player.setBorder(now.border);
    if (now.checks && !old.checks) analyses.startChecks();
  }

  /** Continues in a new build: from where `timeline` is, or else from power-on. */
  swapBuild(build: Build, info: DebugInfo, timeline: Timeline | undefined, replayed: boolean): void {
    const { emulator } = this;
    this.beforeReplacing();
    emulator.setBuild(build, info);
    // The RAM left by a replay, or by a patch in the past, is not the user's play. It is saved once the game changes it.
    if (timeline && (replayed || emulator.timeline.inPast))
      emulator.save?.battery.noteRestore((timeline.inPast && timeline.playedAhead) || timeline.machine, true);
    this.replaceMachine(timeline?.machine ?? emulator.machineWithSave(), 'reload', [], timeline);
  }

  dispose(): void {
    this.analyses.dispose();
    this.player.halt();
    this.emulator.dispose();
  }

  private beforeReplacing(): void {
    this.player.cancelSearch();
    this.emulator.flushSave();
  }

  /** The cartridge is the same, so the edits to its ROM go with it. */
  private moveCartridgeTo(machine: Machine): void {
    this.replaceMachine(machine, 'entry', this.emulator.timeline.log.romEdits);
  }

  /** A running program keeps running, and a stopped one stays stopped. */
  private replaceMachine(machine: Machine, reason: 'entry' | 'reload', edits: Edit[], timeline?: Timeline): void {
    const { emulator, player } = this;
    const wasRunning = emulator.engine.moving;
    emulator.switchOn(machine, timeline);
    if (edits.length > 0) emulator.engine.edit(edits);
    if (reason === 'reload' && !timeline) emulator.playStartScript();
    const { playback, scriptFailure } = emulator.engine;
    if (!wasRunning && !timeline && playback?.isPlaying) player.move({ kind: 'script', reason: 'entry' });
    else if (wasRunning && !(scriptFailure && emulator.launch.options.debugging)) player.begin({ kind: 'continue' });
    else player.stopHere(reason);
  }
}
