import type { DebugInfo } from '../../symbols/debug-info';
import { expansionsOf } from '../../symbols/line-map';
import type { LineCost } from './profile-messages';
import { getOrCreate } from '../../base/lists';

/** The cycles of each instruction, by its ROM offset. */
export class LineCosts {
  readonly self: Float64Array;
  readonly idle: Float64Array;
  /** Of the calls from there that have returned. */
  readonly called: Float64Array;

  constructor(romSize: number) {
    [this.self, this.idle, this.called] = [0, 1, 2].map(() => new Float64Array(romSize));
  }

  clear(): void {
    for (const cycles of [this.self, this.idle, this.called]) cycles.fill(0);
  }

  /** A macro's cost shows both in its body and at its call. `open` has the calls that have yet to return. */
  byLine(info: DebugInfo, open: Map<number, number>): LineCost[] {
    const lines = new Map<string, LineCost>();
    for (const emission of info.lines.code) {
      let [self, idle, called] = [0, 0, 0];
      const end = Math.min(emission.romOffset + emission.size, this.self.length);
      for (let offset = emission.romOffset; offset < end; offset++) {
        self += this.self[offset];
        idle += this.idle[offset];
        called += this.called[offset] + (open.get(offset) ?? 0);
      }
      if (self + idle + called === 0) continue;
      for (const { file, line } of [emission, ...expansionsOf(emission)]) {
        const cost = getOrCreate(lines, `${line} ${file}`, () => ({ file, line, self: 0, total: 0, idle: 0 }));
        cost.self += self;
        cost.total += self + called;
        cost.idle += idle;
      }
    }
    return [...lines.values()];
  }
}
