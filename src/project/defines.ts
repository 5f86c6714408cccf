export const isDefinitionName = (name: string): boolean => /^[^\s=,"\d][^\s=,"]*$/.test(name);

/** `NAME` or `NAME=VALUE`, as after `-D`. */
export function splitDefine(text: string): [name: string, value: string | null] {
  const equals = text.indexOf('=');
  return equals < 0 ? [text, null] : [text.slice(0, equals), text.slice(equals + 1)];
}
