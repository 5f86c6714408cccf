import { lastAtOrBefore } from '../../base/lists';
import { suggest } from '../../base/suggestions';
import { fileError, hasErrors, type Diagnostic } from '../../base/diagnostic';
import { attempt, UserError } from '../../base/errors';
import { quoted } from '../../base/format';
import { decodeText, looksLikeText } from '../../base/text';
import { BUTTONS } from '../../core/buttons';
import type { InputScript } from '../../debugger/history/controls';
import type { Host } from '../../host/host';

export interface InputFile {
  /** Absent exactly when a diagnostic is an error. */
  script?: InputScript;
  diagnostics: Diagnostic[];
}

const MAX_SIZE = 16 << 20;
const MAX_DIAGNOSTICS = 20;
const BITS = new Map<string, number>(Object.entries(BUTTONS));
const FORM = "Write a frame number, then the buttons held from that frame on, as in '60 right b1'.";
const BUTTON_NAMES =
  "Use up, down, left, right, b1 or b2 (with 'p2.' in front for the second pad), pause, reset or start.";

/** Its bit of `BUTTONS`. The name may be in any letter case. */
export function buttonNamed(name: string): number {
  const bit = BITS.get(name.toLowerCase().replace(/^p1\.(?!p2)/, ''));
  if (bit !== undefined) return bit;
  throw new UserError(`There is no button ${quoted(name)}.`, { remedy: suggest(name, BITS.keys(), BUTTON_NAMES) });
}

export function loadInputFile(host: Host, path: string): InputFile {
  const fail = (message: string, remedy: string): InputFile => ({
    diagnostics: [fileError(path, 'bad-input-file', { message, remedy })],
  });
  const bytes = attempt(() => host.files.read(path, MAX_SIZE));
  if (bytes instanceof UserError)
    return fail(`Cannot read the input file: ${bytes.reason}.`, 'Give the path of a text file.');
  if (!looksLikeText(bytes)) return fail('This is not an input file: it is not text.', FORM);
  return parseInput(decodeText(bytes), path);
}

export function parseInput(text: string, file: string): InputFile {
  const diagnostics: Diagnostic[] = [];
  const changes = new Map<number, number>();
  let previous = -1;

  text.split('\n').forEach((line, index) => {
    const report = (
      severity: Diagnostic['severity'],
      word: RegExpExecArray,
      message: string,
      remedy?: string,
    ): void => {
      const span = { file, line: index + 1, column: word.index + 1, endColumn: word.index + word[0].length + 1 };
      if (diagnostics.filter((other) => other.severity === severity).length >= MAX_DIAGNOSTICS) return;
      diagnostics.push({ severity, code: 'bad-input-line', message, remedy, span });
    };
    const [first, ...names] = line.split('#', 1)[0].matchAll(/[^\s,]+/g);
    if (!first) return;
    if (!/^\d{1,15}:?$/.test(first[0]))
      return report('error', first, `${quoted(first[0])} is not a frame number.`, FORM);

    const frame = parseInt(first[0], 10);
    if (changes.has(frame)) {
      report('warning', first, `Frame ${frame} is given twice, and this line wins.`, 'Put its buttons on one line.');
    } else if (frame < previous) {
      const message = `Frame ${frame} comes after frame ${previous}. The lines are played in the order of their frames.`;
      report('warning', first, message, 'Frames count from power-on, not from the line before.');
    }
    previous = frame;

    let buttons = 0;
    for (const name of names) {
      const bit = attempt(() => buttonNamed(name[0]));
      if (bit instanceof UserError) report('error', name, bit.diagnostic.message, bit.diagnostic.remedy);
      else buttons |= bit;
    }
    changes.set(frame, buttons);
  });
  return hasErrors(diagnostics) ? { diagnostics } : { script: scriptOf(changes), diagnostics };
}

function scriptOf(changes: Map<number, number>): InputScript {
  const frames = [...changes.keys()].sort((a, b) => a - b);
  return { buttonsAt: (frame) => changes.get(frames[lastAtOrBefore(frames, frame, Number)]) ?? 0 };
}
