// What passes between the extension host and the feed in a session's worker.
import * as v from 'valibot';
import { between, natural } from '../base/schema';
import { CONTROLLERS, MODELS, REGIONS, VRAM_TIMINGS } from '../core/config';
import { MAX_CLIP_SCALE } from '../project/captures/clip/options';
import { bytes, finite, flag, text, unionOf } from './message-schema';
import { HistorySchema, INSPECTOR_REQUESTS, INSPECTOR_UPDATES, LineSchema } from './inspector-messages';
import { LIVE_REQUESTS, LIVE_UPDATES } from './live-messages';
import { MEMORY_REQUESTS, MEMORY_UPDATES } from './memory-messages';
import { SCREEN_REQUESTS, SCREEN_UPDATES } from './screen-messages';

export const STATE_SLOTS = 9;

export const SlotSchema = between(1, STATE_SLOTS);

export const ConsoleChoiceSchema = v.object({
  model: v.optional(v.picklist(MODELS)),
  region: v.optional(v.picklist(REGIONS)),
  japanese: v.optional(flag),
  fm: v.optional(flag),
  powerOn: v.optional(v.picklist(['bios', 'random'])),
  vramTiming: v.optional(v.picklist(VRAM_TIMINGS)),
  controller: v.optional(v.picklist(CONTROLLERS)),
});

export const SpeedSchema = v.pipe(finite, v.minValue(0));

const EXPORT_OPTIONS = {
  palette: v.optional(v.picklist([0, 1])),
  line: LineSchema,
  seconds: v.optional(between(1, 600)),
};

/** The stretch is in frames since power-on. */
const CLIP_OPTIONS = { from: natural, to: natural, scale: between(1, MAX_CLIP_SCALE) };

export const ExportOptionsSchema = v.object({ ...EXPORT_OPTIONS, ...v.partial(v.object(CLIP_OPTIONS)).entries });

const SavedClipSchema = v.object({ path: text, seconds: finite, warnings: v.array(text) });

export const ToFeedSchema = unionOf({
  ...INSPECTOR_REQUESTS,
  ...SCREEN_REQUESTS,
  ...MEMORY_REQUESTS,
  ...LIVE_REQUESTS,
  /** The view has closed or reloaded: nothing in flight will be answered. */
  forgetScreen: {},
  forgetMemory: {},
  togglePause: {},
  stepFrame: {},
  reset: {},
  setSpeed: { speed: SpeedSchema },
  setBorder: { border: flag },
  setLcd: { lcd: flag },
  changeConsole: { options: ConsoleChoiceSchema },
  saveState: { slot: SlotSchema },
  loadState: { slot: SlotSchema, replaced: v.optional(flag) },
  listStates: {},
  export: { id: natural, what: v.picklist(['screen', 'tiles', 'tilemap', 'wav', 'vgm']), ...EXPORT_OPTIONS },
  exportClip: { id: natural, ...CLIP_OPTIONS },
  describeHistory: {},
  cancelExport: { id: natural },
});

export const FromFeedSchema = unionOf({
  ...INSPECTOR_UPDATES,
  ...SCREEN_UPDATES,
  ...MEMORY_UPDATES,
  ...LIVE_UPDATES,
  notice: { severity: v.picklist(['info', 'warning']), text },
  states: {
    states: v.array(v.object({ slot: SlotSchema, replaced: flag, savedAt: finite, frame: v.optional(natural) })),
  },
  copy: { text },
  exporting: { id: natural, share: finite },
  history: { history: HistorySchema },
  /** With the data to write or the clip that was written, unless it was cancelled or refused. */
  exported: { id: natural, data: v.optional(bytes), clip: v.optional(SavedClipSchema), romPath: text },
});

export type ToFeed = v.InferOutput<typeof ToFeedSchema>;
export type ExportRequest = Extract<ToFeed, { kind: 'export' }>;
export type ClipRequest = Extract<ToFeed, { kind: 'exportClip' }>;
export type SavedClip = v.InferOutput<typeof SavedClipSchema>;
export type Exported = Extract<FromFeed, { kind: 'exported' }>;
export type ExportOptions = v.InferOutput<typeof ExportOptionsSchema>;
export type FromFeed = v.InferOutput<typeof FromFeedSchema>;
