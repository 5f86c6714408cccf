import { BLACK } from './palette';
import type { VdpState } from './state';
import { Line, type Standard } from './timing';

export const enum Layout {
  Stride = Line.LeftBorder + Line.Width + Line.RightBorder,
  /** The row of line 0: there is room above for the tallest border. */
  FirstActiveRow = 48,
  Rows = FirstActiveRow + 240 + 24,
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
  readonly pixels = new Uint32Array(Layout.Stride * Layout.Rows).fill(BLACK);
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
      return { x: Line.LeftBorder + Lcd.Left, y, width: Lcd.Width, height: Lcd.Height };
    }
    if (!border) return { x: Line.LeftBorder, y: Layout.FirstActiveRow, width: Line.Width, height: activeLines };
    const height = this.standard.visibleLines;
    return { x: 0, y: Layout.FirstActiveRow - (height - activeLines) / 2, width: Layout.Stride, height };
  }
}
