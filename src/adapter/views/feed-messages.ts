// What passes between the extension host and the feed in a session's worker.
import { CONTROLLERS, MODELS, REGIONS } from '../../core/config';
import * as is from './check-messages';
import { isMemoryRequest, isMemoryUpdate } from './memory-messages';
import { isScreenRequest, isScreenUpdate } from './screen-messages';

export const STATE_SLOTS = 9;

export const isSlot = is.between(1, STATE_SLOTS);

export const isConsoleChoice = is.shape({
  model: is.optional(is.oneOf(MODELS)),
  region: is.optional(is.oneOf(REGIONS)),
  japanese: is.optional(is.flag),
  fm: is.optional(is.flag),
  controller: is.optional(is.oneOf(CONTROLLERS)),
});

export const isSpeed = (value: unknown): value is number => is.finite(value) && value >= 0;

const isHostRequest = is.union({
  /** The view has closed or reloaded: nothing in flight will be answered. */
  forgetScreen: {},
  forgetMemory: {},
  togglePause: {},
  stepFrame: {},
  reset: {},
  setSpeed: { speed: isSpeed },
  setBorder: { border: is.flag },
  changeConsole: { options: isConsoleChoice },
  saveState: { slot: isSlot },
  loadState: { slot: isSlot },
  screenshot: {},
});

const isHostUpdate = is.union({
  notice: { severity: is.oneOf(['info', 'warning']), text: is.text },
  screenshot: { png: is.bytes, romPath: is.text },
});

export const isToFeed = is.either(isHostRequest, is.either(isScreenRequest, isMemoryRequest));
export const isFromFeed = is.either(isHostUpdate, is.either(isScreenUpdate, isMemoryUpdate));

export type ToFeed = is.Guarded<typeof isToFeed>;
export type FromFeed = is.Guarded<typeof isFromFeed>;
