import type { ProgramRequest } from '../project/program';

export const RELOAD_MODES = ['replay', 'patch', 'restart', 'off'] as const;

export type ReloadMode = (typeof RELOAD_MODES)[number];

/** What to run, and how. Paths are absolute. */
export interface LaunchOptions {
  request: ProgramRequest;
  /** An input file to play. */
  input?: string;
  /** Which of a test file's tests to run. Default: all. */
  tests?: string[];
  stopOnEntry: boolean;
  checks: boolean;
  /** False in a ROM's tab and under Run Without Debugging, where breakpoints do not stop the game. */
  debugging: boolean;
  /** 1 is real time, 0 is unlimited. */
  speed: number;
  border: boolean;
  reload?: ReloadMode;
}
