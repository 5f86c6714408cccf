/** Directives that no other assembler has. */
export const looksLikeWla = (text: string): boolean =>
  /^[ \t]*\.(memorymap|rombankmap|ramsection|sdsctag|smsheader|smstag|section\s+"[^".]|bank\s+\S+\s+slot)/im.test(text);
