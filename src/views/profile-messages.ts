import * as v from 'valibot';
import { withCommas } from '../base/format';
import { natural } from '../base/schema';
import { flag, partlyChecked, text, unionOf } from './message-schema';
import type { Profile } from '../debugger/profile/profile-messages';

// A webview may not import the debugger, so it gets these from here.
export { IDLE_NAME, MAIN_NAME } from '../debugger/profile/profile-messages';
export type { FrameLoad, ProfileNode, RoutineCost } from '../debugger/profile/profile-messages';

/** Its lines go to the editor, not to the page. */
export type ShownProfile = Omit<Profile, 'lines'>;

const ProfileSchema = partlyChecked<ShownProfile>({ cycles: natural });

export const ToProfileViewSchema = unionOf({
  idle: {},
  working: { game: text },
  /** `frame` is the one frame that has been chosen. */
  profile: { game: text, whole: ProfileSchema, frame: v.optional(ProfileSchema), showsLines: flag },
});

export const FromProfileViewSchema = unionOf({
  ready: {},
  /** Without a frame, all of them again. */
  choose: { frame: v.optional(natural) },
  chooseGame: {},
  clear: {},
  export: {},
  showLines: { on: flag },
  open: { file: text, line: natural },
});

export type ToProfileView = v.InferOutput<typeof ToProfileViewSchema>;
export type FromProfileView = v.InferOutput<typeof FromProfileViewSchema>;

export const whole = (value: number): string => withCommas(Math.round(value));

export function percent(part: number, of: number): string {
  const share = of > 0 ? (100 * part) / of : 0;
  return share > 0 && share < 0.05 ? '<0.1%' : `${share.toFixed(1)}%`;
}

/** An instruction can straddle two frames, so this is rounded. */
export const framesIn = ({ cycles, budget }: Pick<Profile, 'cycles' | 'budget'>): number =>
  Math.max(1, Math.round(cycles / budget));
