import { type ButtonName, BUTTONS, type KeyBinding } from '../../views/screen-messages';

/** The value of `mode4.keys`, as the user typed it: for each button, its keys with spaces between. */
export type KeySetting = Partial<Record<string, unknown>>;

/** Takes the short names of keybindings.json, such as `z`, `1` and `left`, as well as codes, such as `KeyZ`. */
function toCode(name: string): string {
  const capitalised = name.charAt(0).toUpperCase() + name.slice(1);
  if (/^[a-z]$/i.test(name)) return `Key${capitalised}`;
  if (/^\d$/.test(name)) return `Digit${name}`;
  if (/^(up|down|left|right)$/i.test(name)) return `Arrow${capitalised}`;
  return capitalised;
}

function bindingsOf(setting: KeySetting): KeyBinding[] {
  return (Object.keys(BUTTONS) as ButtonName[]).flatMap((button) =>
    (String(setting[button] ?? '').match(/[^\s,]+/g) ?? []).map((name) => ({ code: toCode(name), button })),
  );
}

/** A key that the user has given to one button no longer presses the button that had it by default. */
export function keyBindings(setting: KeySetting, defaults: KeySetting): KeyBinding[] {
  const standard = bindingsOf(defaults);
  const sameKey = (a: KeyBinding, b: KeyBinding): boolean => a.code.toLowerCase() === b.code.toLowerCase();
  const all = bindingsOf({ ...defaults, ...setting });
  const chosen = all.filter((binding) => !standard.some((it) => it.button === binding.button && sameKey(it, binding)));
  return all.filter((binding) => chosen.includes(binding) || !chosen.some((it) => sameKey(it, binding)));
}
