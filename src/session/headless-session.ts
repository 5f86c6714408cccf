import { plural } from '../base/format';
import type { Machine } from '../core/machine';
import { HeadlessRun } from '../debugger/headless-run';
import type { InputScript } from '../debugger/history/controls';
import { SUSPENDED } from '../debugger/script/commands';
import type { Host } from '../host/host';
import { machineFor } from '../project/machine-for';
import type { Program } from '../project/program';
import { BatterySave } from '../project/saves/battery-save';
import { loadStateFrom } from '../project/saves/state-files';
import { DebugInfo } from '../symbols/debug-info';
import { SessionEvents } from './events';

/** A session with no pacing, history or debugger, which starts quickly and plays at full speed. */
export class HeadlessSession {
  readonly events = new SessionEvents();
  readonly machine: Machine;
  /** Analyses add their observers to it. */
  readonly run: HeadlessRun;
  save?: BatterySave;
  private printed = '';

  constructor(
    private readonly host: Host,
    private readonly program: Program,
    script?: InputScript,
  ) {
    this.machine = machineFor(program);
    this.run = new HeadlessRun(this.machine, () => new DebugInfo(program.debug), {
      script,
      print: (text) => (this.printed += text),
      warn: (text) => this.events.emit({ kind: 'log', text }),
    });
  }

  /** Without this, the game has no cartridge save. */
  openSave(path: string): void {
    this.save = new BatterySave(this.host, this.program.romPath, path, (text) => this.events.warn(text));
    this.save.load(this.machine);
  }

  loadState(path: string): void {
    loadStateFrom(this.host, this.machine, path);
    this.save?.noteRestore(this.machine, this.save.holdsProgress);
  }

  /** Ends early if the program suspends itself. There are `frame` events only if sound or `frames` are wanted. */
  play(frames: number | undefined, wanted: { picture: boolean; sound: boolean; frames?: boolean }): void {
    const { machine, events, run } = this;
    const { playback } = run;
    const last = machine.frame + (frames ?? Infinity);
    const emitsFrames = wanted.sound || !!wanted.frames;
    // A program may end the run on any frame, so each is drawn if one is wanted.
    machine.output = wanted.picture || emitsFrames || !!playback?.needsPicture;
    for (;;) {
      while (!run.runScript());
      // Without a number of frames, the run ends with its script.
      if (playback?.end && (frames === undefined || playback.end.failure)) return;
      if (machine.frame >= last)
        return playback?.abandon(`The run ended after ${plural(frames!, 'frame')}, but the script had not.`);
      const isRunning = run.runFrame();
      if (emitsFrames) events.emit({ kind: 'frame', samples: machine.takeSamples() });
      if (this.printed) events.emit({ kind: 'output', lines: [{ text: this.printed }] });
      this.printed = '';
      if (!isRunning) return playback?.abandon(SUSPENDED);
    }
  }
}
