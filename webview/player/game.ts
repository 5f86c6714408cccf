import type { MachineConfig } from '../../src/core/config';
import { Machine } from '../../src/core/machine';
import type { SoundPlayer } from '../screen/sound-player';
import type { Display } from './display';
import { FrameClock } from './frame-clock';
import type { Input } from './input';
import type { SaveStore } from './save-store';

/** If the browser is killed, at most this much play is missing from the save. */
const SAVE_EVERY_FRAMES = 30;

interface Parts {
  display: Display;
  input: Input;
  sound: SoundPlayer;
  saves: SaveStore;
  /** A gamepad has a button down. */
  onGamepad(): void;
}

/** Runs the console in time with the display. */
export class Game {
  machine: Machine;
  private readonly clock: FrameClock;
  private request?: number;

  constructor(
    private readonly config: MachineConfig,
    private readonly parts: Parts,
  ) {
    this.machine = this.switchOn(parts.saves.load());
    this.clock = new FrameClock(this.machine.framesPerSecond);
  }

  get isRunning(): boolean {
    return this.request !== undefined;
  }

  start(): void {
    this.request ??= requestAnimationFrame(this.onRefresh);
  }

  stop(): void {
    if (this.request !== undefined) cancelAnimationFrame(this.request);
    this.request = undefined;
    this.clock.stop();
    this.parts.input.releaseAll();
    this.save();
  }

  save(): void {
    this.parts.saves.update(this.machine.batteryRam);
  }

  /** Switches the console off and on, with the stored save unless another is given. */
  restart(save?: Uint8Array): void {
    this.save();
    this.machine = this.switchOn(save ?? this.parts.saves.load());
    this.save();
  }

  private switchOn(save: Uint8Array | undefined): Machine {
    const machine = new Machine(this.config);
    if (save) machine.loadBatteryRam(save);
    this.parts.display.draw(machine);
    return machine;
  }

  private readonly onRefresh = (time: number): void => {
    const { machine } = this;
    const { display, input, sound, onGamepad } = this.parts;
    this.request = requestAnimationFrame(this.onRefresh);
    if (input.pollGamepads()) onGamepad();
    const frames = this.clock.framesDue(time);
    for (let frame = 0; frame < frames; frame++) {
      input.applyTo(machine);
      machine.runFrame();
      // A copy, or posting it would post the console's whole buffer.
      sound.play(machine.takeSamples().slice());
      if (machine.frame % SAVE_EVERY_FRAMES === 0) this.save();
    }
    if (frames > 0) display.draw(machine);
  };
}
