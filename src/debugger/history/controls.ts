import { plural } from '../../base/format';
import { buttonNames } from '../../core/buttons';
import type { ConsoleOptions } from '../../core/config';
import type { Frozen, Input } from './event-log';
import type { Timeline } from './timeline';

export interface InputScript {
  /** The buttons held during a frame, as bits of `BUTTONS`. The first frame after power-on is 0. */
  buttonsAt(frame: number): number;
}

/** Live controller input. The console sees it only between frames, so that an input file can record all of it. */
export class Controls {
  private held: Input = { buttons: 0 };
  /** Pressed since the last frame began, so that the shortest tap lasts for a frame. */
  private pressed = 0;

  constructor(private readonly script?: InputScript) {}

  setButtons(buttons: number): void {
    this.pressed |= buttons & ~this.held.buttons;
    this.held.buttons = buttons;
  }

  setPointer(x: number, y: number): void {
    this.held.pointer = { x, y };
  }

  setFrozen(frozen: readonly Frozen[]): void {
    this.held.frozen = frozen.length > 0 ? frozen : undefined;
  }

  forgetPresses(): void {
    this.pressed = 0;
  }

  /**
   * What to record as a frame begins, if anything. In the past, the recording plays until a button is pressed. While a
   * play script runs, its buttons are `scripted`, and take the place of the user's.
   */
  changeFor({ machine, log, inPast }: Timeline, scripted?: number): Input | undefined {
    if (scripted !== undefined) this.pressed = 0;
    if (inPast && this.pressed === 0) return undefined;
    const buttons = (scripted ?? this.held.buttons | this.pressed) | (this.script?.buttonsAt(machine.frame) ?? 0);
    const pointer = machine.config.controller === 'pad' ? undefined : this.held.pointer;
    const frozen = scripted === undefined ? this.held.frozen : undefined;
    this.pressed = 0;
    const same = buttons === log.input.buttons && pointer === log.input.pointer && frozen === log.input.frozen;
    return same && !inPast ? undefined : { buttons, pointer, ...(frozen && { frozen }) };
  }
}

export interface ExportedInput {
  text: string;
  /** What an input file cannot hold. */
  missing: string[];
  /** What a play script cannot hold either. */
  missingFromScript: string[];
  /** What cartridge RAM held at power-on. */
  batteryRam?: Uint8Array;
  /** If the launch's script has been played to its end: the first frame after it, and whether it ended between frames. */
  afterScript?: { frame: number; endsBetweenFrames: boolean };
  /** The frames that lead to the moment that the console is at. */
  frames: number;
  console: Required<ConsoleOptions>;
}

/** The recorded input as an input file. */
export function exportInput(timeline: Timeline): ExportedInput {
  const { machine, log, present, checkpoints, powerOn } = timeline;
  const { model, region, japanese, mapper, controller, fm, vramTiming } = machine.config;
  const memory = machine.powerOn === 'bios' ? '' : ` --power-on ${machine.powerOn}`;
  const timing = vramTiming === 'ideal' ? '' : ` --vram-timing ${vramTiming}`;
  const lines = [
    `# Play with: mode4 run PROGRAM --model ${model} --region ${region}${memory}${timing} --frames ${present.frame} --input FILE`,
  ];
  let held = 0;
  for (const [frame, { buttons }] of timeline.inputByFrame()) {
    if (buttons !== held) lines.push([frame, ...buttonNames(buttons)].join(' '));
    held = buttons;
  }
  const { handover, startScript } = timeline;
  const end = startScript?.end;
  const isAfterScript = handover && end && !handover.isEarly && !end.failure && machine.frame >= handover.frame;
  const afterScript = isAfterScript
    ? { frame: handover.frame, endsBetweenFrames: end.frame === handover.frame }
    : undefined;
  const edits = log.events.flatMap(({ change }) => (change.kind === 'input' ? [] : change));
  const ownEdits = edits.filter(({ isScripted, isFrozen }) => !isScripted && !isFrozen).length;
  const scriptEdits = edits.some(({ isScripted }) => isScripted) ? ['the values that the script set'] : [];
  const neverHeld = [
    ...(ownEdits > 0 ? [`${plural(ownEdits, 'edit')} made in the debugger`] : []),
    ...(edits.some(({ isFrozen }) => isFrozen) ? ['the frozen values'] : []),
    ...(controller === 'pad' ? [] : ['the movements of the mouse']),
    ...(checkpoints.origin.cycles > 0
      ? [powerOn ? 'the build from before the patch' : 'the save state that play began from']
      : []),
  ];
  const batteryRam = powerOn?.batteryRam;
  return {
    text: `${lines.join('\n')}\n`,
    missing: [...neverHeld, ...scriptEdits, ...(batteryRam ? ['the cartridge save'] : [])],
    missingFromScript: [...neverHeld, ...(afterScript ? [] : scriptEdits)],
    batteryRam,
    afterScript,
    frames: machine.frame,
    console: { model, region, japanese, mapper, controller, fm, powerOn: machine.powerOn, vramTiming },
  };
}
