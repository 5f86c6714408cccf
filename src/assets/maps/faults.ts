// Errors and warnings about a map, in the terms that Tiled shows.
import { UserError } from '../../base/errors';
import { quoted } from '../../base/format';
import type { Point, Problem } from '../pictures/problem';

/** `at` is in pixels of the whole map. `file` is a tileset, template or picture, if the fault is not in the map. */
export type MapProblem = Omit<Problem, 'cells'> & { file?: string };

export class MapError extends UserError {
  constructor(
    message: string,
    remedy: string,
    readonly details: { code?: string; file?: string; at?: Point } = {},
  ) {
    super(message, { code: details.code ?? 'bad-map', remedy, file: details.file });
  }
}

export const SAVE_AGAIN = 'Open the file in Tiled, and save it again.';

export const tooLarge = (message: string): MapError =>
  new MapError(message, 'Split it into smaller maps.', { code: 'map-size' });

export const warning = (code: string, message: string, remedy: string, at?: Point): MapProblem => ({
  severity: 'warning',
  code,
  message,
  remedy,
  at,
});

/** The cell is counted from 0, as in Tiled's status bar. */
export const cellText = (layer: string, { x, y }: Point): string => `cell ${x}, ${y} of layer ${quoted(layer)}`;
