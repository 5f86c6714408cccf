// How src/testing runs tests in a session, so that they can be debugged.
import type { ConsoleOptions } from '../core/config';
import type { Machine } from '../core/machine';
import type { Engine, EngineOptions } from '../debugger/engine';
import type { Host } from '../host/host';
import type { LoadResult, Program, ProgramRequest } from '../project/program';
import type { SessionEvents } from './events';

export interface TestDriver {
  /** That of the current test. A script's tests have one for each target. */
  readonly program: Program;
  /** A console that is ready for the current test. */
  createMachine(overrides: ConsoleOptions): Machine;
  createEngine(machine: Machine, options: EngineOptions): Engine;
  /** Called at each stop: whether to show it, to start the next test, or to end. */
  afterStop(engine: Engine): 'show' | 'next' | 'end';
}

interface LoadedTests extends LoadResult {
  /** Only for tests that have built. Without names, it runs them all. */
  createDriver(names: string[] | undefined, events: SessionEvents): TestDriver;
}

export type TestLoader = (
  host: Host,
  request: ProgramRequest,
  load: (request: ProgramRequest) => Promise<LoadResult>,
) => Promise<LoadedTests>;
