import { BLACK } from './palette';
import type { VdpState } from './state';
import { Line, type Standard } from './timing';

export const enum Layout {
  /** The column of pixel 0. It and the stride are even, so that unscrolled tiles can be written two pixels at a time. */
  FirstActiveColumn = Line.LeftBorder + 1,
  Stride = FirstActiveColumn + Line.Width + Line.RightBorder + 1,
  /** The row of line 0: there is room above for the tallest border. */
  FirstActiveRow = 48,
  Rows = FirstActiveRow + 240 + 24,
  /** Pixel 0 of a spare row, never shown, where whole tiles are painted when only a part of them is wanted. */
  Scratch = Rows * Stride + FirstActiveColumn,
}

export const enum Lcd {
  Left = 48,
  Width = 160,
  Height = 144,
}

export interface Area {
  x: number;
  y: number;
  width: number;
  height: number;
}

export class Picture {
  /** RGBA in memory order. */
  readonly pixels = new Uint32Array(Layout.Stride * (Layout.Rows + 1)).fill(BLACK);
  readonly stride: number = Layout.Stride;

  constructor(
    private readonly state: VdpState,
    private readonly standard: Standard,
    private readonly handheld: boolean,
  ) {}

  /** The part of `pixels` that is seen. A Game Gear's screen has no border. */
  area(border: boolean): Area {
    const { activeLines } = this.state;
    if (this.handheld) {
      const y = Layout.FirstActiveRow + (activeLines - Lcd.Height) / 2;
      return { x: Layout.FirstActiveColumn + Lcd.Left, y, width: Lcd.Width, height: Lcd.Height };
    }
    if (!border)
      return { x: Layout.FirstActiveColumn, y: Layout.FirstActiveRow, width: Line.Width, height: activeLines };
    const height = this.standard.visibleLines;
    const y = Layout.FirstActiveRow - (height - activeLines) / 2;
    const width = Line.LeftBorder + Line.Width + Line.RightBorder;
    return { x: Layout.FirstActiveColumn - Line.LeftBorder, y, width, height };
  }
}
