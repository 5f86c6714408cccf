import { tokenize } from '../syntax/lexer';
import { Token } from '../syntax/source';
import { toByteString } from '../syntax/source-text';

/** Parses text that is one number, in any notation. Other text is returned without its quotes. */
export function valueOfText(written: string): number | string {
  const text = toByteString(/^[\da-f]+h$/i.test(written) ? `0${written}` : written);
  const { kinds, values, names } = tokenize('', ` ${text}`, text.length + 2)!;
  const at = kinds[0] === Token.Minus ? 1 : 0;
  const isNumber = (kinds[at] === Token.Integer || kinds[at] === Token.Real) && kinds.length === at + 3;
  if (!isNumber) return /^".*"$/.test(text) ? text.slice(1, -1) : text;
  return (at === 0 ? 1 : -1) * (kinds[at] === Token.Real ? Number(names[values[at]]) : values[at]);
}
