import { latin1 } from '../../base/text';
import { decodeBmp } from './bmp';
import { badPicture, type Picture } from './picture';
import { decodePng } from './png';

const OTHER_FORMATS: [start: RegExp, name: string][] = [
  [/^$/, 'empty'],
  [/^\xff\xd8\xff/, 'a JPEG'],
  [/^GIF8/, 'a GIF'],
  [/^RIFF....WEBP/s, 'a WebP picture'],
  [/^8BPS/, 'a Photoshop document'],
  [/^gimp xcf/, 'a GIMP document'],
  [/^....\xe0\xa5/s, 'an Aseprite document'],
  [/^version https:/, 'a Git LFS pointer to a picture that was not fetched'],
  [/^.{1,3}PNG/s, 'a PNG that was damaged by being copied as text'],
];

/** Detects the format from the file's contents, not its name. Throws a `UserError` if it cannot be read. */
export function decodePicture(file: Uint8Array): Picture {
  const start = latin1(file.subarray(0, 16));
  if (start.startsWith('\x89PNG\r\n\x1a\n')) return decodePng(file);
  if (start.startsWith('BM')) return decodeBmp(file);
  const name = OTHER_FORMATS.find(([pattern]) => pattern.test(start))?.[1];
  const message = `This file is not a PNG or BMP picture${name ? `: it is ${name}` : ''}.`;
  throw badPicture(message, 'Save or export the picture as a PNG.');
}
