// What passes between the extension host and the feed in a session's worker.
import { CONTROLLERS, MODELS, REGIONS } from '../core/config';
import * as is from './check-messages';
import { isInspectorRequest, isInspectorUpdate, isLine } from './inspector-messages';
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

const EXPORT_OPTIONS = {
  palette: is.optional(is.oneOf([0, 1])),
  line: isLine,
  seconds: is.optional(is.between(1, 600)),
};

export const isExportOptions = is.shape(EXPORT_OPTIONS);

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
  loadState: { slot: isSlot, replaced: is.optional(is.flag) },
  listStates: {},
  export: { id: is.natural, what: is.oneOf(['screen', 'tiles', 'tilemap', 'wav', 'vgm']), ...EXPORT_OPTIONS },
  cancelExport: { id: is.natural },
});

const isHostUpdate = is.union({
  notice: { severity: is.oneOf(['info', 'warning']), text: is.text },
  states: {
    states: is.listOf(
      is.shape({ slot: isSlot, replaced: is.flag, savedAt: is.finite, frame: is.optional(is.natural) }),
    ),
  },
  copy: { text: is.text },
  exporting: { id: is.natural, share: is.finite },
  /** Without data if it was cancelled or refused. */
  exported: { id: is.natural, data: is.optional(is.bytes), romPath: is.text },
});

export const isToFeed = is.either(
  is.either(isHostRequest, isInspectorRequest),
  is.either(isScreenRequest, isMemoryRequest),
);
export const isFromFeed = is.either(
  is.either(isHostUpdate, isInspectorUpdate),
  is.either(isScreenUpdate, isMemoryUpdate),
);

export type ToFeed = is.Guarded<typeof isToFeed>;
export type ExportRequest = Extract<ToFeed, { kind: 'export' }>;
export type ExportOptions = is.Guarded<typeof isExportOptions>;
export type FromFeed = is.Guarded<typeof isFromFeed>;
