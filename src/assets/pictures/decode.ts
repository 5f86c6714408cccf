import { latin1 } from '../../base/text';
import { readAseprite } from '../aseprite/document';
import { drawFrames } from '../aseprite/draw';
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
  [/^version https:/, 'a Git LFS pointer to a picture that was not fetched'],
  [/^.{1,3}PNG/s, 'a PNG that was damaged by being copied as text'],
];

export const isAseprite = (file: Uint8Array): boolean => file[4] === 0xe0 && file[5] === 0xa5;

/**
 * Detects the format from the file's contents, not its name. Throws a `UserError` if it cannot be read. An Aseprite file
 * gives its first frame, or all its frames from top to bottom.
 */
export function decodePicture(file: Uint8Array, frames?: 'all'): Picture {
  const start = latin1(file.subarray(0, 16));
  if (start.startsWith('\x89PNG\r\n\x1a\n')) return decodePng(file);
  if (isAseprite(file)) {
    const document = readAseprite(file);
    const count = frames ? document.frames.length : 1;
    return { ...drawFrames(document, count), unusedFrames: document.frames.length - count };
  }
  if (start.startsWith('BM')) return decodeBmp(file);
  const name = OTHER_FORMATS.find(([pattern]) => pattern.test(start))?.[1];
  const message = `This file is not a PNG, BMP or Aseprite picture${name ? `: it is ${name}` : ''}.`;
  throw badPicture(message, 'Save or export the picture as a PNG.');
}
