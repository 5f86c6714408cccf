import type { Site } from '../syntax/cursor';
import type { Unit } from './unit';

/** A directive that spans lines with a syntax of its own, such as `.enum`. */
export interface Body {
  readonly site: Site;
  readonly closer: string;
  /** Whether data directives are allowed inside. */
  readonly takesData: boolean;
  /** Assembles the statement at the cursor, if it is one of its own. */
  statement(): boolean;
  /** What an error message says was expected. */
  readonly expected: string;
  close(): void;
}

export interface Loop {
  readonly site: Site;
  /** The `.endr`. */
  readonly end: number;
  readonly conditionDepth: number;
  /** The number of iterations; infinite for `.while`. */
  readonly count: number;
  /** Goes back to the start of the body, unless the loop is over. */
  startIteration(): boolean;
  finish(): void;
}

/** The directives of one unit that are waiting for their closing directive. */
export class OpenConstructs {
  readonly conditions: Site[] = [];
  readonly loops: Loop[] = [];
  /** From `.block`, with the length of the output at that point. */
  readonly measuredBlocks: { name: string; site: Site; length: number }[] = [];
  body: Body | undefined = undefined;
  /** Ends the open section. */
  closeSection: (() => void) | undefined = undefined;

  constructor(private readonly unit: Unit) {}

  reportUnclosed(site: Site, closer: string, what = `This '${site.source.textOf(site.at)}'`): void {
    const remedy = `End it with '${closer}'.`;
    this.unit.build.reporter.error({ code: 'unterminated', message: `${what} is never closed.`, remedy, site });
  }

  /** Opens a body at the current statement. Without `close`, the enclosing body continues after it. */
  beginBody(closer: string, expected: string, statement: () => boolean, close?: () => void, takesData = false): void {
    const outer = this.body;
    close ??= () => (this.body = outer);
    this.body = { site: this.unit.site(), closer, expected, statement, close, takesData };
  }

  closeBody(): void {
    const { close } = this.body!;
    this.body = undefined;
    close();
  }

  /** Reports that the body lacks its closing directive, and closes it. */
  abandonBody(): void {
    this.reportUnclosed(this.body!.site, this.body!.closer);
    this.closeBody();
  }

  /** Reports and closes whatever is still open at the end of the source. */
  finish(): void {
    if (this.body) this.abandonBody();
    for (const site of this.conditions) this.reportUnclosed(site, '.endif');
    for (const { site, name } of this.measuredBlocks) this.reportUnclosed(site, '.endb', `Block "${name}"`);
    const { section } = this.unit.scope;
    if (section) this.reportUnclosed(section.site, '.ends', `Section "${section.name}"`);
    this.closeSection?.();
  }
}
