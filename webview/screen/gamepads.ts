import { BUTTONS } from '../../src/views/screen-messages';
import { directionPadOf, type AxisKinds } from './direction-axes';

interface Pad {
  id?: string;
  mapping?: string;
  axes: readonly number[];
  buttons: readonly { pressed: boolean }[];
}

/** The kinds of each gamepad's axes. The caller keeps them between polls. */
export type GamepadAxes = Map<string, AxisKinds>;

const DEAD_ZONE = 0.5;
/** The second pad's buttons have the first pad's bits, shifted left by this. */
const SECOND_PAD_SHIFT = 6;

/** Indices are those of the W3C standard layout. */
function padButtons({ id, mapping = 'standard', axes, buttons }: Pad, port: number, knownAxes: GamepadAxes): number {
  const key = `${port} ${id}`;
  if (!knownAxes.has(key)) knownAxes.set(key, []);
  const [x = 0, y = 0] = axes;
  const [padX, padY] = mapping === 'standard' ? [0, 0] : directionPadOf(axes, knownAxes.get(key)!);
  const pressed = (...indices: number[]): boolean => indices.some((index) => buttons[index]?.pressed);
  const axis = (value: number, negative: number, positive: number): number =>
    value < -DEAD_ZONE ? negative : value > DEAD_ZONE ? positive : 0;
  const buttonAxis = (negative: number, positive: number): number =>
    Number(pressed(positive)) - Number(pressed(negative));
  return (
    axis(buttonAxis(12, 13) || padY || y, BUTTONS.up, BUTTONS.down) |
    axis(buttonAxis(14, 15) || padX || x, BUTTONS.left, BUTTONS.right) |
    (pressed(0, 2) ? BUTTONS.b1 : 0) |
    (pressed(1, 3) ? BUTTONS.b2 : 0)
  );
}

/** The first two gamepads that are connected are the two pads. Start and the left shoulder work on either. */
export function gamepadButtons(pads: readonly Pad[], knownAxes: GamepadAxes = new Map()): number {
  return pads.slice(0, 2).reduce((held, pad, port) => {
    const start = pad.buttons[9]?.pressed ? BUTTONS.pause | BUTTONS.start : 0;
    const rewind = pad.buttons[4]?.pressed ? BUTTONS.rewind : 0;
    return held | start | rewind | (padButtons(pad, port, knownAxes) << (port * SECOND_PAD_SHIFT));
  }, 0);
}

export function connectedGamepads(): Gamepad[] {
  try {
    return navigator.getGamepads().filter((pad) => pad !== null);
  } catch {
    return []; // The page that hosts the editor does not allow gamepads.
  }
}
