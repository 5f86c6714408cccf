// The data that passes between the language server and its `Analyser`, which runs in a worker.
import type { Extent, Role, SourceIndex } from '../../asm/index/source-index';
import type { Diagnostic } from '../../base/diagnostic';
import type { ProgramRequest } from '../../project/program';
import type { ChosenTargets } from '../../project/targets';

/** A program, or a file that is assembled by itself because no program includes it, or a gameplay test or script. */
export interface AnalysisTarget {
  request: ProgramRequest;
  isFragment: boolean;
}

/** Which of the "targets" of each mode4.json is in force. */
export interface TargetChoices {
  byProject: ChosenTargets;
  /** For the other projects. */
  usual: string | undefined;
}

export interface CheckedProgram {
  diagnostics: Diagnostic[];
  /** The files that it read. Absent if an error in the project's settings stopped the build. */
  inputs?: string[];
  milliseconds: number;
}

export interface IndexedProgram {
  index: SourceIndex;
  isGameGear: boolean;
  /** The files that its assets make, which need not be on disk. */
  outputs: string[];
  /** The source of each of them that is converted. */
  assetSources?: Map<string, string>;
}

export interface Place extends Omit<Extent, 'file'> {
  path: string;
}

export interface Use extends Place {
  role: Role;
}

/** What can be completed in a play script's expression, and how many characters of it have been typed. */
export interface ScriptNames {
  names: { name: string; kind: 'code' | 'data' | 'variable' | 'constant' | 'other' }[];
  typed: number;
}

export const keyOf = ({ request, isFragment }: AnalysisTarget): string => `${isFragment} ${request.program}`;
