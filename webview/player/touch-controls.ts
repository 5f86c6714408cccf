import { BUTTONS } from '../../src/core/buttons';
import { all, element } from './dom';

/** In the pad's radii: a thumb this near the middle presses nothing. */
const DEAD_ZONE = 0.2;
/** A direction's share of the other at which it counts too. Diagonals get 30 degrees, and straight directions 60. */
const DIAGONAL = Math.tan(Math.PI / 6);
/** In a button's radii. The two buttons' reach overlaps, so that one thumb between them presses both. */
const REACH = 1.4;

/** From an element's middle, in its radii. */
function offsetIn(target: HTMLElement, { clientX, clientY }: PointerEvent): [x: number, y: number] {
  const { left, top, width, height } = target.getBoundingClientRect();
  return [(2 * (clientX - left)) / width - 1, (2 * (clientY - top)) / height - 1];
}

function directionsAt([x, y]: [number, number]): number {
  if (Math.hypot(x, y) < DEAD_ZONE) return 0;
  const across = Math.abs(x) > DIAGONAL * Math.abs(y) ? (x < 0 ? BUTTONS.left : BUTTONS.right) : 0;
  const along = Math.abs(y) > DIAGONAL * Math.abs(x) ? (y < 0 ? BUTTONS.up : BUTTONS.down) : 0;
  return across | along;
}

const buttonOf = ({ dataset }: HTMLElement): number => BUTTONS[dataset.button as keyof typeof BUTTONS];

/** The pad on the screen. A finger stays with the control that it came down on, and can slide within it. */
export class TouchControls {
  /** By pointer id. */
  private readonly fingers = new Map<number, number>();

  constructor(private readonly onChange: () => void) {
    const pad = element('direction-pad');
    const fireButtons = all('#fire-buttons b');
    this.listen(pad, (event) => directionsAt(offsetIn(pad, event)));
    this.listen(element('fire-buttons'), (event) =>
      fireButtons.reduce((held, each) => held | (Math.hypot(...offsetIn(each, event)) < REACH ? buttonOf(each) : 0), 0),
    );
    this.listen(element('start-button'), () => BUTTONS.start | BUTTONS.pause);
  }

  get buttons(): number {
    return [...this.fingers.values()].reduce((held, buttons) => held | buttons, 0);
  }

  releaseAll(): void {
    this.fingers.clear();
    this.changed();
  }

  private listen(control: HTMLElement, buttonsAt: (event: PointerEvent) => number): void {
    const hold = (event: PointerEvent): void => {
      this.fingers.set(event.pointerId, buttonsAt(event));
      this.changed();
    };
    const release = ({ pointerId }: PointerEvent): void => {
      this.fingers.delete(pointerId);
      this.changed();
    };
    control.addEventListener('pointerdown', (event) => {
      hold(event);
      control.setPointerCapture(event.pointerId);
    });
    control.addEventListener('pointermove', (event) => this.fingers.has(event.pointerId) && hold(event));
    control.addEventListener('pointerup', release);
    control.addEventListener('pointercancel', release);
    // A long or double press would open a menu, or on an iPhone a magnifier.
    for (const type of ['contextmenu', 'touchstart'])
      control.addEventListener(type, (event) => event.preventDefault(), { passive: false });
  }

  private changed(): void {
    const { buttons } = this;
    for (const each of all('[data-button]')) each.classList.toggle('held', (buttons & buttonOf(each)) !== 0);
    this.onChange();
  }
}
