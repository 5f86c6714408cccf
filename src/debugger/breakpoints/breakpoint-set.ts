import type { Context } from '../expression/term';
import { Breakpoint, type BreakpointSpec } from './breakpoint';
import type { Target } from './triggers';

/** All of a session's breakpoints, in the groups that the editor replaces whole: a file's, the functions', and so on. */
export class BreakpointSet {
  /** Goes up with each change, so that whoever indexes the breakpoints knows to do so again. */
  version = 0;
  private readonly groups = new Map<string, Breakpoint[]>();
  private context?: Context;
  private nextId = 1;

  /** `inBuild` says where a target is in the program as it was built, whose source may have been edited since. */
  constructor(private readonly inBuild: (target: Target, context: Context) => Target = (target) => target) {}

  get all(): Breakpoint[] {
    return [...this.groups.values()].flat();
  }

  /** One that is unchanged keeps its id and its count of hits. */
  replace(group: string, specs: BreakpointSpec[]): Breakpoint[] {
    const old = new Map(this.groups.get(group)?.map((each) => [JSON.stringify(each.spec), each]));
    const breakpoints = specs.map((spec) => {
      const key = JSON.stringify(spec);
      const kept = old.get(key);
      old.delete(key);
      return kept ?? this.create(spec);
    });
    this.groups.set(group, breakpoints);
    this.version++;
    return breakpoints;
  }

  bind(context: Context): void {
    this.context = context;
    for (const breakpoint of this.all) this.bindOne(breakpoint);
    this.version++;
  }

  private bindOne(breakpoint: Breakpoint): void {
    if (this.context) breakpoint.bind(this.context, this.inBuild(breakpoint.spec.target, this.context));
  }

  private create(spec: BreakpointSpec): Breakpoint {
    const breakpoint = new Breakpoint(this.nextId++, spec);
    this.bindOne(breakpoint);
    return breakpoint;
  }
}
