const SIMPLE: Record<string, string | undefined> = {
  n: '\n',
  r: '\r',
  t: '\t',
  '0': '\0',
  '"': '"',
  '\\': '\\',
  '\n': '',
};

/** Two strings with only a continued line between them are one. */
export const STRING_CONTINUATION = /"[ \t]*\\[ \t]*(?:(?:;|\/\/)[^\n]*)?\n[ \t]*"/y;

export function joinLines(written: string): string {
  return written.includes('\n') ? written.replace(new RegExp(STRING_CONTINUATION, 'g'), '') : written;
}

function withHighBit(character: string): string {
  return String.fromCharCode(character.charCodeAt(0) | 0x80);
}

/** Replaces a string's escapes. A backslash that starts no known escape is kept. */
export function unescape(written: string): string {
  let backslash = written.indexOf('\\');
  if (backslash < 0) return written;
  let text = '';
  let from = 0;
  for (; backslash >= 0; backslash = written.indexOf('\\', from)) {
    const plain = written.slice(from, backslash);
    const letter = written[backslash + 1];
    const following = written.slice(backslash + 2, backslash + 4);
    from = backslash + 2;
    if (letter === '>' && plain !== '') {
      text += plain.slice(0, -1) + withHighBit(plain.slice(-1));
    } else if (letter === '<' && following !== '') {
      text += plain + withHighBit(following);
      from++;
    } else if (letter === 'x' && /^[\da-f]{2}$/i.test(following)) {
      text += plain + String.fromCharCode(parseInt(following, 16));
      from += 2;
    } else {
      const resolved = SIMPLE[letter];
      if (resolved === undefined) from--;
      text += plain + (resolved ?? '\\');
    }
  }
  return text + written.slice(from);
}
