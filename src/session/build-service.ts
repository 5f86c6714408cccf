import type { Diagnostic } from '../base/diagnostic';
import type { LoadResult, ProgramRequest } from '../project/program';

/** A build's outcome without the program, which is too large to pass through the extension host. */
export interface BuildReport {
  /** The root file, or else what was asked for. */
  entry: string;
  diagnostics: Diagnostic[];
  /** The files that it read. */
  inputs: string[];
  printed: string;
  usage?: string;
  written?: { rom: string; symbols: string };
}

/** What the build worker offers to the extension host. */
export interface BuildService {
  findEntries(path: string, searchRoot?: string): Promise<string[]>;
  isWlaProgram(entry: string): boolean;
  /** Writes nothing. */
  check(request: ProgramRequest): Promise<BuildReport>;
  build(request: ProgramRequest, output?: string): Promise<BuildReport>;
}

/** What it offers to sessions, each on a port of its own. */
export interface LoadService {
  load(request: ProgramRequest): Promise<LoadResult>;
}
