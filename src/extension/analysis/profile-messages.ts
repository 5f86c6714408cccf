import * as is from '../../views/check-messages';
import type { Profile } from '../../debugger/profile/profile-messages';

/** Its lines go to the editor, not to the page. */
export type ShownProfile = Omit<Profile, 'lines'>;

const isProfile = (value: unknown): value is ShownProfile => is.shape({ cycles: is.natural })(value);

export const isToProfileView = is.union({
  idle: {},
  working: { game: is.text },
  /** `frame` is the one frame that has been chosen. */
  profile: { game: is.text, whole: isProfile, frame: is.optional(isProfile), showsLines: is.flag },
});

export const isFromProfileView = is.union({
  ready: {},
  /** Without a frame, all of them again. */
  choose: { frame: is.optional(is.natural) },
  chooseGame: {},
  clear: {},
  export: {},
  showLines: { on: is.flag },
  open: { file: is.text, line: is.natural },
});

export type ToProfileView = is.Guarded<typeof isToProfileView>;
export type FromProfileView = is.Guarded<typeof isFromProfileView>;
