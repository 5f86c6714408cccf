import type { Body } from './open-constructs';
import type { Unit } from './unit';

/** The cursor is after the directive's name. */
export type Directive = (unit: Unit) => void;

/** A key is a directive's names, separated by spaces and without their dots. */
export type Directives = Record<string, Directive>;

/** Where a directive may be used besides ordinary source: in any `Body`, or only in one that takes data. */
type AllowedIn = 'any body' | 'data body' | undefined;

/** The directives that the statement loop knows, by their names in lower case. */
export class DirectiveTable {
  private readonly entries = new Map<string, { run: Directive; allowedIn: AllowedIn }>();

  add(allowedIn: AllowedIn, ...groups: Directives[]): this {
    for (const [names, run] of groups.flatMap((group) => Object.entries(group))) {
      for (const name of names.split(' ')) this.entries.set(`.${name}`, { run, allowedIn });
    }
    return this;
  }

  get(lowerName: string): Directive | undefined {
    return this.entries.get(lowerName)?.run;
  }

  names(): Iterable<string> {
    return this.entries.keys();
  }

  isAllowedIn(body: Body, lowerName: string): boolean {
    const allowedIn = this.entries.get(lowerName)?.allowedIn;
    return allowedIn === 'any body' || (allowedIn === 'data body' && body.takesData);
  }
}
