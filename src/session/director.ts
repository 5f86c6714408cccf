import type { ConsoleOptions } from '../core/config';
import type { Machine } from '../core/machine';
import type { Engine, EngineOptions } from '../debugger/engine';

/** Gives a player its consoles and engines, in a session that is not plain play. */
export interface Director {
  consoleFor(changes: ConsoleOptions): Machine;
  engineFor(machine: Machine, options: EngineOptions): Engine;
  /** Asked at each stop: whether to show it, to go on with another console, or to do no more. */
  afterStop(engine: Engine): 'show' | 'next' | 'end';
}
