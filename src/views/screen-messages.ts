// The screen's webview and the session's feed talk through the extension host, which adds a few messages of its own.
import * as v from 'valibot';
import { between, integer, natural } from '../base/schema';
import { BUTTONS as CONSOLE_BUTTONS } from '../core/buttons';
import { CONTROLLERS, MODELS, type Model, REGIONS, VRAM_TIMINGS } from '../core/config';
import { bytes, colours, finite, flag, samples, text, unionOf } from './message-schema';
import {
  INSPECTOR_REQUESTS,
  INSPECTOR_UPDATES,
  InspectionsSchema,
  LineSchema,
  PICKED,
  TabNameSchema,
} from './inspector-messages';

/** The console's buttons, and Rewind. */
export const BUTTONS = { ...CONSOLE_BUTTONS, rewind: 0x8000 } as const;
export type ButtonName = keyof typeof BUTTONS;

export const MODEL_NAMES: Record<Model, string> = {
  sms2: 'Master System 2',
  sms1: 'Master System 1',
  gg: 'Game Gear',
  md: 'Mega Drive',
  sg1000: 'SG-1000',
};

/** Each is a button on the screen and, with `mode4.` in front, a command. */
export const CONTROLS = [
  'togglePause',
  'stepFrame',
  'reset',
  'setSpeed',
  'toggleMute',
  'screenshot',
  'applyToSource',
  'saveClip',
  'exportTiles',
  'exportTilemap',
  'exportWav',
  'exportVgm',
  'saveState',
  'loadState',
  'chooseConsole',
  'configureKeys',
] as const;
export type Control = (typeof CONTROLS)[number];

const StatusSchema = v.object({
  name: text,
  running: flag,
  speed: finite,
  border: flag,
  /** Only for a Game Gear that runs a game of another console. */
  lcd: v.optional(flag),
  debugging: v.optional(flag),
  model: v.picklist(MODELS),
  region: v.picklist(REGIONS),
  japanese: flag,
  fm: flag,
  /** With its seed, if it was random. */
  powerOn: text,
  vramTiming: v.picklist(VRAM_TIMINGS),
  controller: v.picklist(CONTROLLERS),
  hidden: v.object({ background: flag, sprites: flag }),
});

const BeamSchema = v.object({
  /** The next pixel to be drawn, in the picture's coordinates. In blanking it lies outside the picture. */
  x: integer,
  y: integer,
  line: integer,
  cycle: integer,
});

const OutlineSchema = v.object({
  x: integer,
  y: integer,
  width: natural,
  height: natural,
  /** A point and a box are live values, in a numbered colour. The others are sprites. */
  style: v.picklist(['plain', 'dropped', 'selected', 'point', 'box']),
  colour: v.optional(natural),
});

const PictureSchema = v.object({
  frame: natural,
  width: between(1, 1024),
  height: between(1, 1024),
  /** Deflated. With a palette, an index for each pixel; without, its colour. */
  pixels: bytes,
  palette: v.optional(colours),
  outlines: v.optional(v.array(OutlineSchema)),
  /** Only while running: when it was due, in milliseconds on the session's clock. */
  time: v.optional(finite),
  /** Only while stopped. */
  beam: v.optional(BeamSchema),
});

const KeyBindingSchema = v.object({
  /** A physical key, as `KeyboardEvent.code` names it. */
  code: text,
  button: v.picklist(Object.keys(BUTTONS) as ButtonName[]),
});

/** By `KeyboardEvent.code`, the character that is printed on a key. */
const KeyLabelsSchema = v.record(text, text);

export type KeyLabels = v.InferOutput<typeof KeyLabelsSchema>;
export type Status = v.InferOutput<typeof StatusSchema>;
export type Beam = v.InferOutput<typeof BeamSchema>;
export type Outline = v.InferOutput<typeof OutlineSchema>;
export type Picture = v.InferOutput<typeof PictureSchema>;
export type KeyBinding = v.InferOutput<typeof KeyBindingSchema>;

/** From the screen to the feed. */
export const SCREEN_REQUESTS = {
  watchScreen: { picture: flag, sound: flag },
  received: { serial: natural },
  buttons: { buttons: between(0, 0xffff) },
  /** In the picture's coordinates. */
  pointer: { x: integer, y: integer },
  /** Answered with `scrubbed`. The editor follows only the one that is `done`. */
  scrub: { frame: natural, done: flag },
};

/** An answer acknowledges every earlier `output` and costs nearly as much as one, so not all are answered. */
export const ANSWER_EVERY = 3;

/** From the feed to the screen. */
export const SCREEN_UPDATES = {
  status: { status: StatusSchema },
  scrubbed: {},
  output: {
    serial: natural,
    picture: v.optional(PictureSchema),
    /** Interleaved stereo. */
    sound: v.optional(samples),
    inspections: v.optional(InspectionsSchema),
  },
};
export const ScreenUpdateSchema = unionOf(SCREEN_UPDATES);

export const FromScreenSchema = unionOf({
  ...SCREEN_REQUESTS,
  ...INSPECTOR_REQUESTS,
  ready: {},
  play: {},
  /** Makes this screen's game the current one. */
  clicked: {},
  keysSeen: { labels: KeyLabelsSchema },
  control: {
    control: v.picklist(CONTROLS),
    options: v.optional(
      v.object({
        palette: v.optional(v.picklist([0, 1])),
        line: LineSchema,
        from: v.optional(natural),
        to: v.optional(natural),
      }),
    ),
  },
  openSource: { file: text, line: between(1, Number.MAX_SAFE_INTEGER) },
  openTab: { inspector: TabNameSchema },
  openAsset: { file: text },
  breakOnWrite: { ranges: v.array(text) },
  /** The width that the picture and the inspectors need. It is sent as it changes, and while the panel has less. */
  needsWidth: { width: between(1, 4096) },
});

export const ToScreenSchema = unionOf({
  ...SCREEN_UPDATES,
  ...INSPECTOR_UPDATES,
  /** A session has taken this screen. Its status follows. */
  attached: { sampleRate: natural },
  /** In a ROM's tab, `reason` says why it is not playing. */
  detached: { starting: flag, reason: v.optional(text) },
  /** To an inspector's own tab: which it is. */
  tab: { inspector: TabNameSchema },
  /** Another page of this game has changed the selection. Its origins follow. */
  selected: PICKED,
  /** Whether the selection's card is on view in its own tab. */
  card: { inTab: flag },
  settings: {
    keys: v.array(KeyBindingSchema),
    keysSeen: KeyLabelsSchema,
    volume: finite,
    muted: flag,
    visible: flag,
  },
});

export type ScreenRequest = Extract<FromScreen, { kind: keyof typeof SCREEN_REQUESTS }>;
export type ScreenUpdate = v.InferOutput<typeof ScreenUpdateSchema>;
export type FromScreen = v.InferOutput<typeof FromScreenSchema>;
export type ToScreen = v.InferOutput<typeof ToScreenSchema>;
