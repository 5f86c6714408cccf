import { BUTTONS, type KeyBinding, type KeyLabels, type Status } from '../../src/views/screen-messages';

type Key = Pick<KeyboardEvent, 'code' | 'ctrlKey' | 'altKey' | 'metaKey' | 'repeat'>;

const OPPOSITES = [
  BUTTONS.up | BUTTONS.down,
  BUTTONS.left | BUTTONS.right,
  BUTTONS['p2.up'] | BUTTONS['p2.down'],
  BUTTONS['p2.left'] | BUTTONS['p2.right'],
];
const FIRST_PAD = 0x3f;
const BOTH_PADS = 0xfff;

const KEY_SYMBOLS: Record<string, string> = {
  ArrowUp: '↑',
  ArrowDown: '↓',
  ArrowLeft: '←',
  ArrowRight: '→',
  Backspace: 'Bksp',
  Comma: ',',
  Period: '.',
  Slash: '/',
  Semicolon: ';',
};

export function keyLabel(code: string, printed: KeyLabels = {}): string {
  if (Object.hasOwn(printed, code)) return printed[code];
  return Object.hasOwn(KEY_SYMBOLS, code) ? KEY_SYMBOLS[code] : code.replace(/^(Key|Digit)(?=.$)/, '');
}

/** The buttons that a console has, so that one key can be Pause on one and Start on another. */
export function buttonsOfConsole(model: Status['model']): number {
  return BUTTONS.rewind | (model === 'gg' ? FIRST_PAD | BUTTONS.start : BOTH_PADS | BUTTONS.pause | BUTTONS.reset);
}

/** The physical keys that are down, as buttons. */
export class Keyboard {
  /** In the order in which they went down. */
  private readonly down = new Map<string, number>();

  constructor(private readonly bindings: readonly KeyBinding[]) {}

  /** A real pad cannot press opposite directions, and games rely on that: the later direction wins. */
  get buttons(): number {
    let held = 0;
    for (const buttons of this.down.values()) {
      for (const pair of OPPOSITES) if (buttons & pair) held &= ~pair;
      held |= buttons;
    }
    return held;
  }

  /** Returns whether the game uses the key. Function keys, and keys with Ctrl, Alt or Cmd, go to the editor. */
  press(key: Key): boolean {
    // macOS reports no key going up while Cmd is down.
    if (key.metaKey) this.releaseAll();
    if (key.ctrlKey || key.altKey || key.metaKey || /^F\d+$/.test(key.code)) return false;
    const code = key.code.toLowerCase();
    const bound = this.bindings.filter((binding) => binding.code.toLowerCase() === code);
    if (bound.length === 0) return false;
    // A repeat may be the Enter that accepted a command, still down as the focus comes back.
    const buttons = bound.reduce((all, { button }) => all | BUTTONS[button], 0);
    if (!key.repeat || buttons & BOTH_PADS) this.down.set(key.code, buttons);
    return true;
  }

  release(key: Pick<Key, 'code'>): void {
    this.down.delete(key.code);
  }

  releaseAll(): void {
    this.down.clear();
  }
}
