// The few figures of a profile that a reader wants first.
import { plural, withCommas } from '../../base/format';
import type { Profile } from './profile-messages';

export type ProfileSummary = Omit<Profile, 'nodes' | 'lines' | 'frames'>;

const ROUTINES_SHOWN = 10;
const MISSES_SHOWN = 10;

export function summarise(profile: Profile): ProfileSummary {
  const { firstFrame, cycles, main, interrupts, idle, budget, clockHz, missedFrames, firstMissed, worstFrame } =
    profile;
  const routines = profile.routines.slice(0, ROUTINES_SHOWN);
  return {
    firstFrame,
    cycles,
    main,
    interrupts,
    idle,
    budget,
    clockHz,
    missedFrames,
    firstMissed,
    worstFrame,
    routines,
  };
}

const number = (value: number): string => withCommas(Math.round(value));
const percent = (part: number, whole: number): string => `${((100 * part) / (whole || 1)).toFixed(1)}%`;

/** `3, 7-9 and 12 more` */
export function describeMissed({ missedFrames, firstMissed }: ProfileSummary): string {
  const runs: number[][] = [];
  for (const frame of firstMissed) {
    if (runs.at(-1)?.at(-1) === frame - 1) runs.at(-1)!.push(frame);
    else runs.push([frame]);
  }
  const shown = runs.slice(0, MISSES_SHOWN);
  const more = missedFrames - shown.flat().length;
  const list = shown.map((run) => (run.length > 1 ? `${run[0]}-${run.at(-1)}` : run[0])).join(', ');
  return more > 0 ? `${list} and ${number(more)} more` : list;
}

export function profileText(summary: ProfileSummary, shorten: (path: string) => string): string {
  const { cycles, budget, main, interrupts, idle, worstFrame: worst, missedFrames } = summary;
  const frames = cycles / budget;
  const rows = summary.routines.map(({ name, file, line, self, total, calls }) => [
    percent(self, cycles),
    percent(total, cycles),
    number(self / frames),
    number(calls),
    file ? `${name} (${shorten(file)}:${line})` : name,
  ]);
  const table = [['Self', 'Total', 'Cycles/frame', 'Calls', 'Routine'], ...rows];
  const widths = table[0].map((_, column) => Math.max(...table.map((row) => row[column].length)));
  const aligned = table.map((row) => row.map((cell, column) => (column < 4 ? cell.padStart(widths[column]) : cell)));
  const work = worst ? worst.main + worst.interrupts : 0;
  const shares = `${percent(main, cycles)} main program, ${percent(interrupts, cycles)} interrupts, ${percent(idle, cycles)} idle`;
  return [
    `Profile of ${plural(Math.round(frames), 'frame')}: ${shares}`,
    ...(rows.length > 0 ? aligned.map((row) => `  ${row.join('  ')}`) : []),
    worst
      ? `Worst frame: ${worst.frame}, with ${number(Math.min(work, budget))} of ${number(budget)} cycles (${percent(Math.min(work, budget), budget)})`
      : 'Worst frame: none, since the program was loading in every frame',
    `Missed frames: ${number(missedFrames)}${missedFrames > 0 ? ` (${describeMissed(summary)})` : ''}`,
    '',
  ].join('\n');
}
