import type { Expansion } from '../symbols/debug-data';
import { expansionsOf } from '../symbols/line-map';
import type { Hit } from './breakpoints/detector';
import type { CodeLocator } from './code/locator';

/** A macro's call and its first line are at one address. This knows which of them a stop is shown at. */
export class MacroPosition {
  /** The macro calls at PC that the user is inside. */
  private entered: Expansion[] = [];

  constructor(private readonly locator: CodeLocator) {}

  get depth(): number {
    return this.entered.length;
  }

  /** Whether a macro begins at PC that the user is not inside yet. */
  get canEnter(): boolean {
    return this.depth < this.macrosHere.length;
  }

  leaveInnermost(): void {
    this.entered.pop();
  }

  /** Without a `depth`, a macro that begins at PC is shown as its call, so that it can be stepped over. */
  afterJump(depth?: number): void {
    const { locator } = this;
    const emission = locator.emissionAt(locator.here);
    this.entered = this.macrosHere.slice(0, depth ?? (emission ? locator.info.lines.depthAlreadyEntered(emission) : 0));
  }

  /** The same, but the user stays inside the macros that the step began in. */
  afterStep(depth?: number): void {
    const kept = this.macrosHere.filter((macro) => this.entered.includes(macro)).length;
    this.afterJump(depth);
    if (depth === undefined && kept > this.depth) this.afterJump(kept);
  }

  /** Goes to the outermost of the hits, and gives those that are shown there. The deeper ones stop later. */
  afterHits(hits: Hit[]): Hit[] {
    const [outermost] = hits.toSorted((a, b) => (a.depth ?? -1) - (b.depth ?? -1));
    this.afterJump(outermost.depth);
    return hits.filter((hit) => hit === outermost || (hit.depth ?? 0) <= this.depth);
  }

  private get macrosHere(): Expansion[] {
    return expansionsOf(this.locator.emissionAt(this.locator.here));
  }
}
