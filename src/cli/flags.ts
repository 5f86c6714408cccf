import { resolve } from 'node:path';
import type { ConsoleOptions } from '../core/config';
import type { Defines, ProgramRequest } from '../project/program';
import { currentFolder } from './terminal';

export const DUMP_SPACES = ['ram', 'vram', 'cram', 'sram'] as const;

export interface Dump {
  space: (typeof DUMP_SPACES)[number];
  file: string;
}

export interface SourceFlags {
  target?: string;
  define?: Defines;
  includeDir?: string[];
  discardUnused?: boolean;
  oldPrecedence?: boolean;
}

export interface BuildFlags extends SourceFlags {
  output?: string;
  freeSpace?: boolean;
}

export interface RunFlags extends SourceFlags, ConsoleOptions {
  frames?: number;
  script?: string;
  json?: boolean;
  input?: string;
  screenshot?: string;
  border?: boolean;
  lcd?: boolean;
  dump?: Dump[];
  wav?: string;
  gif?: string;
  /** How many frames of the run the clip leaves out. */
  from?: number;
  scale?: number;
  loadState?: string;
  saveState?: string;
  sav?: string;
  bios?: string;
  check?: boolean;
  vramSpacing?: number;
  /** True without a file. */
  profile?: string | true;
  maxMissedFrames?: number;
  coverage?: string;
}

export const requestFor = (program: string, flags: SourceFlags): ProgramRequest => ({
  program: resolve(program),
  target: flags.target,
  callerDirectory: currentFolder(),
  defines: flags.define,
  includeDirs: flags.includeDir?.map((folder) => resolve(folder)),
  discardUnused: flags.discardUnused,
  oldPrecedence: flags.oldPrecedence,
});
