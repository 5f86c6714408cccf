// A picture or an Aseprite file as a list of frames.
import { UserError } from '../../base/errors';
import { plural } from '../../base/format';
import { readAseprite, type Slice, type Tag } from '../aseprite/document';
import { drawFrames, hasBackground } from '../aseprite/draw';
import { decodePicture, isAseprite } from '../pictures/decode';
import type { Picture } from '../pictures/picture';
import type { Point } from '../pictures/problem';
import { DEFAULT_MILLISECONDS } from './options';

const MAX_FRAMES = 4096;
const MAX_SLICES = 1024;

export interface Sheet {
  picture: Picture;
  frameWidth: number;
  frameHeight: number;
  /** The top left of each frame, in reading order. */
  places: Point[];
  /** What the author calls the first frame: Aseprite counts from 1. */
  firstNumber: number;
  /** The frames that one frame of an Aseprite file is cut into, or all those of a picture. */
  framesPerCanvas: number;
  canvasHeight: number;
  /** For each canvas. */
  milliseconds: number[];
  tags: Tag[];
  slices: Slice[];
  /** The file says which pixels are transparent, even if none is. */
  isLayered: boolean;
}

export const spriteError = (code: string, message: string, remedy: string): UserError =>
  new UserError(message, { code, remedy });

export const frameName = ({ firstNumber }: Sheet, frame: number): string => `frame ${frame + firstNumber}`;

/** Throws a `UserError` if the file cannot be read, or is not a whole number of frames. */
export function readSheet(file: Uint8Array, frameSize?: [number, number]): Sheet {
  const document = isAseprite(file) ? readAseprite(file) : undefined;
  const whole = document ? drawFrames(document, document.frames.length) : decodePicture(file);
  const { width, height } = document ?? whole;
  const [frameWidth, frameHeight] = frameSize ?? [width, height];
  checkFrameSize(width, height, frameWidth, frameHeight);
  const columns = width / frameWidth;
  const count = columns * (whole.height / frameHeight);
  if (count > MAX_FRAMES) {
    const message = `There are ${plural(count, 'frame')} of ${frameWidth} x ${frameHeight} pixels, and the limit is ${MAX_FRAMES}.`;
    throw spriteError('too-many-frames', message, 'Check "frame", or split the file.');
  }
  if (document && document.slices.length > MAX_SLICES) {
    const message = `There are ${plural(document.slices.length, 'slice')}, and the limit is ${MAX_SLICES}.`;
    throw spriteError('hit-box', message, 'Delete some.');
  }
  const framesPerCanvas = columns * (height / frameHeight);
  const firstNumber = document && framesPerCanvas === 1 ? 1 : 0;
  return {
    picture: { ...whole, frames: { width: frameWidth, height: frameHeight, first: firstNumber } },
    frameWidth,
    frameHeight,
    places: Array.from({ length: count }, (_, frame) => ({
      x: (frame % columns) * frameWidth,
      y: Math.floor(frame / columns) * frameHeight,
    })),
    firstNumber,
    framesPerCanvas,
    canvasHeight: height,
    milliseconds: document?.frames.map(({ milliseconds }) => milliseconds) ?? [DEFAULT_MILLISECONDS],
    tags: document?.tags ?? [],
    slices: document?.slices ?? [],
    isLayered: document !== undefined && !hasBackground(document),
  };
}

function checkFrameSize(width: number, height: number, frameWidth: number, frameHeight: number): void {
  const [extraColumns, extraRows] = [width % frameWidth, height % frameHeight];
  if (extraColumns + extraRows === 0) return;
  const over = [
    ...(extraColumns ? [plural(extraColumns, 'column')] : []),
    ...(extraRows ? [plural(extraRows, 'row')] : []),
  ];
  const message = `The sheet is ${width} x ${height} pixels, which is not a whole number of frames of ${frameWidth} x ${frameHeight}: ${over.join(' and ')} over.`;
  const larger = `${Math.ceil(width / frameWidth) * frameWidth} x ${Math.ceil(height / frameHeight) * frameHeight}`;
  throw spriteError('frame-size', message, `Correct "frame", or extend the sheet to ${larger}.`);
}
