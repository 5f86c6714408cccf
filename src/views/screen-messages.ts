// The screen's webview and the session's feed talk through the extension host, which adds a few messages of its own.
import { BUTTONS as CONSOLE_BUTTONS } from '../core/buttons';
import { CONTROLLERS, MODELS, type Model, REGIONS } from '../core/config';
import * as is from './check-messages';
import { isInspections, isInspectorRequest, isInspectorUpdate, isLine } from './inspector-messages';

/** All that a player can hold down: the console's buttons, and one of ours. */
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

const isStatus = is.shape({
  name: is.text,
  running: is.flag,
  speed: is.finite,
  border: is.flag,
  debugging: is.optional(is.flag),
  model: is.oneOf(MODELS),
  region: is.oneOf(REGIONS),
  japanese: is.flag,
  fm: is.flag,
  controller: is.oneOf(CONTROLLERS),
  hidden: is.shape({ background: is.flag, sprites: is.flag }),
});

const isBeam = is.shape({
  /** The next pixel to be drawn, in the picture's coordinates. In blanking it lies outside the picture. */
  x: is.integer,
  y: is.integer,
  line: is.integer,
  cycle: is.integer,
});

const isOutline = is.shape({
  x: is.integer,
  y: is.integer,
  width: is.natural,
  height: is.natural,
  style: is.oneOf(['plain', 'dropped', 'selected']),
});

const isPicture = is.shape({
  frame: is.natural,
  width: is.between(1, 1024),
  height: is.between(1, 1024),
  /** Deflated. With a palette, an index for each pixel; without, its colour. */
  pixels: is.bytes,
  palette: is.optional(is.colours),
  outlines: is.optional(is.listOf(isOutline)),
  /** Only while stopped. */
  beam: is.optional(isBeam),
});

const isKeyBinding = is.shape({
  /** A physical key, as `KeyboardEvent.code` names it. */
  code: is.text,
  button: is.oneOf(Object.keys(BUTTONS) as ButtonName[]),
});

/** By `KeyboardEvent.code`, the character that is printed on a key. */
export type KeyLabels = Record<string, string>;

const isKeyLabels = (value: unknown): value is KeyLabels => is.shape({})(value) && Object.values(value).every(is.text);

export type Status = is.Guarded<typeof isStatus>;
export type Beam = is.Guarded<typeof isBeam>;
export type Outline = is.Guarded<typeof isOutline>;
export type Picture = is.Guarded<typeof isPicture>;
export type KeyBinding = is.Guarded<typeof isKeyBinding>;

/** From the screen to the feed. */
export const isScreenRequest = is.union({
  watchScreen: { picture: is.flag, sound: is.flag },
  received: { serial: is.natural },
  buttons: { buttons: is.between(0, 0xffff) },
  /** In the picture's coordinates. */
  pointer: { x: is.integer, y: is.integer },
  /** Answered with `scrubbed`. The editor follows only the one that is `done`. */
  scrub: { frame: is.natural, done: is.flag },
});

/** An answer covers every `output` before it and costs nearly as much as one, so only one in so many is answered. */
export const ANSWER_EVERY = 2;

/** From the feed to the screen. */
export const isScreenUpdate = is.union({
  status: { status: isStatus },
  scrubbed: {},
  output: {
    serial: is.natural,
    picture: is.optional(isPicture),
    /** Interleaved stereo. */
    sound: is.optional(is.samples),
    inspections: is.optional(isInspections),
  },
});

export const isFromScreen = is.either(
  is.either(isScreenRequest, isInspectorRequest),
  is.union({
    ready: {},
    play: {},
    /** Makes this screen's game the current one. */
    clicked: {},
    keysSeen: { labels: isKeyLabels },
    control: {
      control: is.oneOf(CONTROLS),
      options: is.optional(is.shape({ palette: is.oneOf([0, 1]), line: isLine })),
    },
    openSource: { file: is.text, line: is.between(1, Number.MAX_SAFE_INTEGER) },
    breakOnWrite: { ranges: is.listOf(is.text) },
    /** The panel is narrower than the `width` that a picture of twice the console's size needs. */
    cramped: { width: is.between(1, 4096) },
  }),
);

export const isToScreen = is.either(
  is.either(isScreenUpdate, isInspectorUpdate),
  is.union({
    /** A session has taken this screen. Its status follows. */
    attached: { sampleRate: is.natural },
    /** A ROM's own tab says why it is not playing. */
    detached: { starting: is.flag, reason: is.optional(is.text) },
    settings: {
      keys: is.listOf(isKeyBinding),
      keysSeen: isKeyLabels,
      volume: is.finite,
      muted: is.flag,
      visible: is.flag,
    },
  }),
);

export type ScreenRequest = is.Guarded<typeof isScreenRequest>;
export type ScreenUpdate = is.Guarded<typeof isScreenUpdate>;
export type FromScreen = is.Guarded<typeof isFromScreen>;
export type ToScreen = is.Guarded<typeof isToScreen>;
