import { BUTTONS } from '../../src/core/buttons';
import type { MachineConfig } from '../../src/core/config';
import type { Machine } from '../../src/core/machine';
import { BUTTONS as SCREEN_BUTTONS } from '../../src/views/screen-messages';
import { connectedGamepads, gamepadButtons, type GamepadAxes } from '../screen/gamepads';
import { buttonsOfConsole, Keyboard } from '../screen/keyboard';
import type { Display } from './display';
import { KEYS } from './keys';
import { TouchControls } from './touch-controls';

const DIRECTIONS = Object.entries(BUTTONS).reduce(
  (all, [name, bit]) => (/up|down|left|right/.test(name) ? all | bit : all),
  0,
);
/** The Light Phaser sees nothing there. */
const OFF_SCREEN = { x: -1, y: -1 };

/** The menu, or a button that has the focus, has its own use for the key. */
const isForControl = ({ target, key }: KeyboardEvent): boolean =>
  target instanceof Element && (!!target.closest('dialog') || (key === 'Enter' && target.matches('button')));

/** Combines the keyboard, gamepads, touch and the mouse. */
export class Input {
  private readonly keyboard = new Keyboard(KEYS);
  private readonly touch = new TouchControls(() => this.notePresses());
  private readonly gamepadAxes: GamepadAxes = new Map();
  private gamepads = 0;
  private mouse = 0;
  /** Since the last frame. A tap that is over before the next frame still lasts for one. */
  private pressed = 0;
  private previous = 0;
  private pointer?: { x: number; y: number };

  constructor(
    private readonly config: MachineConfig,
    display: Display,
  ) {
    window.addEventListener('keydown', (event) => {
      if (isForControl(event) || !this.keyboard.press(event)) return;
      event.preventDefault();
      this.notePresses();
    });
    window.addEventListener('keyup', (event) => {
      this.keyboard.release(event);
      this.notePresses();
    });
    window.addEventListener('blur', () => this.releaseAll());
    if (config.controller !== 'pad') this.followPointer(display);
  }

  /** Gamepads have no events. Returns whether one has a button down. */
  pollGamepads(): boolean {
    this.gamepads = gamepadButtons(connectedGamepads(), this.gamepadAxes) & ~SCREEN_BUTTONS.rewind;
    this.notePresses();
    return this.gamepads !== 0;
  }

  /** Call before each frame. */
  applyTo(machine: Machine): void {
    machine.setButtons((this.held | this.pressed) & buttonsOfConsole(this.config.model));
    this.pressed = 0;
    if (this.pointer) machine.setPointer(this.pointer.x, this.pointer.y);
  }

  releaseAll(): void {
    this.keyboard.releaseAll();
    this.touch.releaseAll();
    this.mouse = this.pressed = this.previous = 0;
  }

  private get held(): number {
    return this.keyboard.buttons | this.touch.buttons | this.gamepads | this.mouse;
  }

  private notePresses(): void {
    const { held } = this;
    const added = held & ~this.previous;
    // Only the newest counts, or a quick change of direction would press opposite ones together.
    if (added) this.pressed = added | (this.pressed & ~DIRECTIONS);
    this.previous = held;
  }

  private followPointer(display: Display): void {
    const { canvas } = display;
    const isPaddle = this.config.controller === 'paddle';
    const follow = (event: PointerEvent): void => {
      if (event.type === 'pointerdown') canvas.setPointerCapture(event.pointerId);
      this.pointer = display.placeOf(event);
      // A finger turns the paddle without pressing its button.
      const buttons = isPaddle && event.pointerType === 'touch' ? 0 : event.buttons;
      this.mouse = (buttons & 1 ? BUTTONS.b1 : 0) | (buttons & 2 ? BUTTONS.b2 : 0);
      this.notePresses();
    };
    canvas.classList.add('aims');
    for (const type of ['pointerdown', 'pointermove', 'pointerup', 'pointercancel'] as const)
      canvas.addEventListener(type, follow);
    // A finger leaves as it lifts, before the game has looked where the shot went.
    canvas.addEventListener('pointerleave', ({ pointerType }) => {
      if (!isPaddle && pointerType !== 'touch') this.pointer = OFF_SCREEN;
    });
    canvas.addEventListener('contextmenu', (event) => event.preventDefault());
  }
}
