// What a gameplay test or a play script says about the game to play.
import type { ConsoleOptions, Model, Region } from '../../core/config';
import type { Defines, ProgramRequest } from '../program';

/** The paths of a launch that decide what is built and run. */
type BuildPaths = Pick<ProgramRequest, 'cwd' | 'includeDirs' | 'bios' | 'symbols' | 'sourceRoots'>;

/** Paths are absolute. */
export interface GameSettings {
  /** Absent for the project's own. */
  program?: string;
  /** It wins over the request's, as it says which build the file was written for. */
  target?: string;
  defines?: Defines;
  paths: BuildPaths;
  /** All but the model and the region. */
  console: ConsoleOptions;
  /** Empty for the program's own. */
  models: Model[];
  regions: Region[];
}

/** Adds the file's definitions and paths. Those of the request win, and its folders are searched first. */
export function withBuildSettings(request: ProgramRequest, { target, defines, paths }: GameSettings): ProgramRequest {
  const folders = (key: 'includeDirs' | 'sourceRoots'): string[] | undefined =>
    paths[key] ? [...(request[key] ?? []), ...paths[key]] : request[key];
  return {
    ...request,
    target: target ?? request.target,
    defines: defines ? { ...defines, ...request.defines } : request.defines,
    cwd: request.cwd ?? paths.cwd,
    bios: request.bios ?? paths.bios,
    symbols: request.symbols ?? paths.symbols,
    includeDirs: folders('includeDirs'),
    sourceRoots: folders('sourceRoots'),
  };
}
