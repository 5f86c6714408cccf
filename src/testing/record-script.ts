// The commands of a play script that repeat what was played.
import { buttonNames } from '../core/buttons';
import type { Machine } from '../core/machine';
import type { ExportedInput, InputScript } from '../debugger/history/controls';
import { isPictureCommand, DEFAULT_WITHIN, type Command } from '../debugger/script/commands';
import { parseInput } from '../project/play/input-file';

interface Opening {
  lines: string[];
  /** The frame that it ends at. */
  frame: number;
}

/** A game takes interrupts once it has started up. Counting from there, a recording survives a longer start-up. */
function untilStarted(machine: Machine, input: InputScript, frames: number): Opening {
  machine.output = false;
  while (machine.frame < Math.min(frames, DEFAULT_WITHIN) && input.buttonsAt(machine.frame) === 0) {
    machine.runFrame();
    if (machine.cpu.state.iff1) return { lines: ['until iff1  # The game has started up.'], frame: machine.frame };
  }
  return { lines: [], frame: 0 };
}

/** The script that play began with, as it is written, but without its pictures and its printing. */
function copyOf(
  commands: Command[],
  text: string,
  { frame, endsBetweenFrames }: NonNullable<ExportedInput['afterScript']>,
): Opening {
  const written = text.split('\n');
  const kept = commands.filter((command) => !isPictureCommand(command) && command.kind !== 'print');
  return {
    lines: [
      ...kept.map(({ span }) => written[span.line - 1].trimEnd()),
      ...(endsBetweenFrames ? [] : ['wait 1']),
      'release',
      '',
    ],
    frame,
  };
}

/** `machine` is the console that was played, just switched on. */
export function recordedCommands(
  played: ExportedInput,
  machine: Machine,
  start?: { commands: Command[]; text: string },
): string[] {
  const input = parseInput(played.text, '').script!;
  const { afterScript, frames } = played;
  const { lines, frame: first } =
    start && afterScript ? copyOf(start.commands, start.text, afterScript) : untilStarted(machine, input, frames);
  for (let frame = first, held = 0; frame < frames;) {
    const [buttons, from] = [input.buttonsAt(frame), frame];
    while (frame < frames && input.buttonsAt(frame) === buttons) frame++;
    if (buttons !== held) lines.push(buttons === 0 ? 'release' : `hold ${buttonNames(buttons).join(' ')}`);
    lines.push(`wait ${frame - from}`);
    held = buttons;
  }
  return lines;
}
