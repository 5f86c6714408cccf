// What the user's keyboard prints on each physical key. Desktop VS Code does not let a webview ask, so it is guessed
// from the language, and corrected by every key that is pressed.
import type { KeyLabels } from '../../src/views/screen-messages';

type Press = Pick<KeyboardEvent, 'code' | 'key' | 'shiftKey' | 'ctrlKey' | 'altKey' | 'metaKey'>;

const CODES = [
  ...[...'QWERTYUIOPASDFGHJKLZXCVBNM'].map((letter) => `Key${letter}`),
  ...['Semicolon', 'Comma', 'Period', 'Slash'],
];
const layout = (labels: string): KeyLabels => Object.fromEntries(CODES.map((code, index) => [code, labels[index]]));

const QWERTY = layout('QWERTYUIOPASDFGHJKLZXCVBNM;,./');
const QWERTZ = layout('QWERTZUIOPASDFGHJKLYXCVBNMÖ,.-');
const AZERTY = layout('AZERTYUIOPQSDFGHJKLWXCVBN,M;:!');
const DVORAK = layout("',.PYFGCRLAOEUIDHTN;QJKXBMSWVZ");
const LAYOUTS = [QWERTY, QWERTZ, AZERTY, DVORAK];

/** Keyboards for other scripts also print the Latin letters, in QWERTY's places. */
const PRINTED = /^[\p{Script=Latin}\p{P}\p{S}]$/u;
const CHARACTER_KEY = /^(Key.|Semicolon|Comma|Period|Slash|Quote|Minus|Equal|Back(quote|slash)|Bracket.+|Intl.+)$/;

function defaultLayout(language: string): KeyLabels {
  if (/^(de|cs|hr|hu|sk|sl)\b|-(CH|LU)$/i.test(language)) return QWERTZ;
  return /^fr\b(?!-CA)|-BE$/i.test(language) ? AZERTY : QWERTY;
}

/** Countries that share a layout's letters differ in its punctuation, so only the letter keys count. */
function matchesSeenKeys(labels: KeyLabels, seen: KeyLabels): boolean {
  return Object.entries(seen).every(([code, label]) => !code.startsWith('Key') || labels[code] === label);
}

const isKnownLayout = (seen: KeyLabels): boolean => LAYOUTS.some((labels) => matchesSeenKeys(labels, seen));

/** Adds a key to the seen labels. Returns the same object if nothing changes. */
export function withKey(seen: KeyLabels, code: string, character: string): KeyLabels {
  if (!CHARACTER_KEY.test(code) || !PRINTED.test(character)) return seen;
  // ß has no capital of one letter.
  const label = character.toUpperCase().length === 1 ? character.toUpperCase() : character;
  if (seen[code] === label) return seen;
  const [latest, all] = [{ [code]: label }, { ...seen, [code]: label }];
  const switched = code in seen || (isKnownLayout(seen) && isKnownLayout(latest) && !isKnownLayout(all));
  return switched ? latest : all;
}

export function withPress(seen: KeyLabels, press: Press): KeyLabels {
  const modified = press.shiftKey || press.ctrlKey || press.altKey || press.metaKey;
  return modified ? seen : withKey(seen, press.code, press.key);
}

/** One key can identify the layout, and so the labels of the keys that have not been pressed yet. */
export function keyLabels(seen: KeyLabels, language: string): KeyLabels {
  const likely = [defaultLayout(language), ...LAYOUTS].find((labels) => matchesSeenKeys(labels, seen));
  return { ...(likely ?? QWERTY), ...seen };
}
