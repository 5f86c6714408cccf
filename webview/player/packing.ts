import { inflateSync } from 'fflate';

export function fromBase64(text: string): Uint8Array {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = characters.charCodeAt(at);
  return bytes;
}

/** For what the page holds deflated, in Base64. */
export const unpack = (text: string): Uint8Array => inflateSync(fromBase64(text));
