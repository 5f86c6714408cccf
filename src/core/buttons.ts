/** Everything that can be held down, as bits of one number. The names are those of an input file. */
export const BUTTONS = {
  up: 0x0001,
  down: 0x0002,
  left: 0x0004,
  right: 0x0008,
  b1: 0x0010,
  b2: 0x0020,
  'p2.up': 0x0040,
  'p2.down': 0x0080,
  'p2.left': 0x0100,
  'p2.right': 0x0200,
  'p2.b1': 0x0400,
  'p2.b2': 0x0800,
  reset: 0x1000,
  pause: 0x2000,
  start: 0x4000,
} as const;

export type ButtonName = keyof typeof BUTTONS;

/** The names of the buttons that are held. */
export const buttonNames = (buttons: number): string[] =>
  Object.entries(BUTTONS).flatMap(([name, bit]) => (buttons & bit ? name : []));
