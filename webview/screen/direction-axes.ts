// A gamepad without the standard mapping reports its direction pad among its axes. Windows and macOS give it as one
// hat axis, and Linux as the last two axes. The other axes are sticks and triggers, which must not steer.

/** The kind of each axis, judged from its values so far. `held` is a trigger at rest, unless it is later seen at 0. */
export type AxisKinds = ('hat' | 'analog' | 'held' | 'digital')[];

/** Chromium numbers axes by their HID usage, and the hat switch is the tenth. */
const HAT_AXIS = 9;
const STICK_AXES = 2;
const TOLERANCE = 0.06;
/** A hat goes from -1 to 1 in seven steps, clockwise from up. At rest it is beyond 1. */
const HAT_DIRECTIONS: [x: number, y: number][] = [
  [0, -1],
  [1, -1],
  [1, 0],
  [1, 1],
  [0, 1],
  [-1, 1],
  [-1, 0],
  [-1, -1],
];

const isNear = (value: number, target: number): boolean => Math.abs(value - target) < TOLERANCE;

function classifyAxes(axes: readonly number[], kinds: AxisKinds): void {
  if (kinds.length === 0) {
    // Triggers come in pairs, rest at -1, and are listed before the direction pad.
    const low = [...axes.keys()].filter((axis) => axis >= STICK_AXES && axis !== HAT_AXIS && isNear(axes[axis], -1));
    const triggers = low.length >= 2 ? low.slice(0, 2) : [];
    kinds.push(...axes.map((_, axis) => (axis === HAT_AXIS ? 'hat' : triggers.includes(axis) ? 'held' : 'digital')));
  }
  axes.forEach((value, axis) => {
    if (value > 1 + TOLERANCE) kinds[axis] = 'hat';
    else if (kinds[axis] === 'hat' || kinds[axis] === 'analog') return;
    else if (isNear(value, 0)) kinds[axis] = 'digital';
    else if (!isNear(Math.abs(value), 1)) kinds[axis] = 'analog';
  });
}

/** X and Y, each -1, 0 or 1. Also updates `kinds`. */
export function directionPadOf(axes: readonly number[], kinds: AxisKinds): [x: number, y: number] {
  classifyAxes(axes, kinds);
  if (kinds.includes('hat')) {
    const isHeld = (step: number): boolean =>
      axes.some((value, axis) => kinds[axis] === 'hat' && isNear(value, (2 * step) / 7 - 1));
    return HAT_DIRECTIONS.find((_, step) => isHeld(step)) ?? [0, 0];
  }
  const [x, y] = [axes.length - 2, axes.length - 1];
  const isPad = x >= STICK_AXES && kinds[x] === 'digital' && kinds[y] === 'digital';
  return isPad ? [Math.round(axes[x]), Math.round(axes[y])] : [0, 0];
}
