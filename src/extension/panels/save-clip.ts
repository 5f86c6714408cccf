// The Save Clip command. The session's worker writes the file.
import * as vscode from 'vscode';
import { frameTimeText, readTime } from '../../base/format';
import type { ExportOptions } from '../../views/feed-messages';
import type { History } from '../../views/inspector-messages';
import { showWarning } from '../log';
import { mayWrite } from '../trust';
import { exportWithProgress, showSaved } from './export-file';
import { type Choice, heading, pick } from './quick-picks';
import type { SessionLink } from './session-link';

/** In frames since power-on. */
interface Stretch {
  from: number;
  to: number;
}

const LENGTHS = [5, 10, 30, 60];
/** Web sites blur a picture that they enlarge. */
const DEFAULT_SCALE = 2;

const lastSeconds = ({ frame, framesPerSecond }: History, seconds: number): Stretch => ({
  from: Math.max(0, frame - Math.round(seconds * framesPerSecond)),
  to: frame,
});

/** A stretch, or what is wrong with the text. */
function readStretch(text: string, { first, last, framesPerSecond }: History): Stretch | string {
  const times = text.split(/-|–|to/i).map(readTime);
  if (times.length !== 2 || times.includes(undefined)) return 'Write two times, like 0:12-0:20 or 12.5-20.';
  const [from, to] = times.map((seconds) => Math.ceil(seconds! * framesPerSecond));
  if (from >= to) return 'The end must be after the start.';
  if (from < last && to > first) return { from, to };
  return `The timeline goes from ${frameTimeText(first, framesPerSecond)} to ${frameTimeText(last, framesPerSecond)}.`;
}

async function askForTimes(game: string, history: History): Promise<Stretch | undefined> {
  const { first, last, framesPerSecond } = history;
  const text = await vscode.window.showInputBox({
    title: game,
    prompt: 'The start and the end of the clip. You can also drag along the timeline with Shift held.',
    value: `${frameTimeText(first, framesPerSecond)}-${frameTimeText(last, framesPerSecond)}`,
    validateInput(typed) {
      const stretch = readStretch(typed, history);
      return typeof stretch === 'string' ? stretch : undefined;
    },
  });
  const stretch = text && readStretch(text, history);
  return typeof stretch === 'object' ? stretch : undefined;
}

async function pickStretch(game: string, history: History): Promise<Stretch | undefined> {
  const { first, last, frame, framesPerSecond } = history;
  const item = (label: string, value: Stretch): Choice<Stretch> => {
    const [start, end] = [Math.max(first, value.from), value.to].map((each) => frameTimeText(each, framesPerSecond));
    return { label, description: `${start} to ${end}`, value };
  };
  const lengths = LENGTHS.filter((seconds) => seconds * framesPerSecond < frame - first);
  const chosen = await pick<Stretch | 'ask'>(game, 'Select what to save as a GIF', [
    ...lengths.map((seconds) => item(`Last ${seconds} Seconds`, lastSeconds(history, seconds))),
    ...(frame < last ? [item('From Here to the Present', { from: frame, to: last })] : []),
    item('Whole Timeline', { from: first, to: last }),
    heading(''),
    { label: 'Between Two Times...', value: 'ask' },
  ]);
  return chosen === 'ask' ? askForTimes(game, history) : chosen;
}

export async function saveClip(link: SessionLink, options: ExportOptions): Promise<void> {
  if (!mayWrite('the clip')) return;
  // The game runs on while the user chooses, so the clip's end is noted first.
  const history = await link.request({ kind: 'describeHistory' }, (message) =>
    message.kind === 'history' ? message.history : undefined,
  );
  if (!history) return;
  const { from, to, seconds, scale = DEFAULT_SCALE } = options;
  let stretch: Stretch | undefined;
  if (from !== undefined || to !== undefined) stretch = { from: from ?? history.first, to: to ?? history.last };
  else stretch = seconds ? lastSeconds(history, seconds) : await pickStretch(link.name, history);
  if (!stretch) return;

  const clip = { ...stretch, scale };
  const exported = await exportWithProgress(link, 'Saving the clip', vscode.ProgressLocation.Notification, (id) => ({
    kind: 'exportClip',
    id,
    ...clip,
  }));
  if (!exported?.clip) return;
  exported.clip.warnings.forEach(showWarning);
  void showSaved(`Clip of ${exported.clip.seconds.toFixed(1)} seconds`, exported.clip.path);
}
