import { BLACK } from './palette';
import type { VdpState } from './state';
import { Line, type Standard } from './timing';

export const enum Layout {
  Stride = Line.LeftBorder + Line.Width + Line.RightBorder,
  /** The row of line 0: there is room above for the tallest border. */
  FirstActiveRow = 48,
  Rows = FirstActiveRow + 240 + 24,
  End = Stride * Rows,
  /** Backgrounds are painted past the end of the picture, in the same buffer, from where a line is one quick copy. */
  TmsLine = End,
  TilemapImage = TmsLine + Line.Width,
  /** Takes the pixels of sprites that are transparent. */
  Discard = TilemapImage + 256 * 256,
  BufferSize = Discard + 2,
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
  readonly pixels = new Uint32Array(Layout.BufferSize).subarray(0, Layout.End).fill(BLACK);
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
    const y = Layout.FirstActiveRow - (height - activeLines) / 2;
    return { x: 0, y, width: Layout.Stride, height };
  }
}
