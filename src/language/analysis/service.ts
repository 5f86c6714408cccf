// The interface of the worker that assembles for the language server.
import type { Extent, Role, SourceIndex } from '../../asm/index/source-index';
import type { Diagnostic } from '../../base/diagnostic';
import type { ProgramRequest } from '../../project/program';

/** A program, or a file that is assembled by itself because no program includes it, or a gameplay test. */
export interface AnalysisTarget {
  request: ProgramRequest;
  isFragment: boolean;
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
}

export interface Place extends Omit<Extent, 'file'> {
  path: string;
}

export interface Use extends Place {
  role: Role;
}

export interface AnalysisService {
  /** With undefined, the file on disk is used again. */
  setText(path: string, text: string | undefined): void;
  /** Of several programs that include the file, the first in `preferred` wins. */
  targetOf(path: string, searchRoot: string | undefined, preferred: string[]): Promise<AnalysisTarget>;
  check(target: AnalysisTarget): Promise<CheckedProgram>;
  /** Of the last check: `same` if that changed nothing, and `foreign` if it is for another assembler. */
  index(target: AnalysisTarget): IndexedProgram | 'same' | 'foreign';
  forget(target: AnalysisTarget): void;
  /** The uses, in tests and other programs, of the symbols that have this name at these places. */
  otherUses(target: AnalysisTarget, places: Place[], name: string): Promise<Use[]>;
  /** Where to write the new name. Throws a `UserError` if the rename is not safe. */
  planRename(target: AnalysisTarget, place: Place, oldName: string, newName: string): Promise<Place[]>;
  /** The problems that there would be if a file had this text. */
  diagnosticsWith(target: AnalysisTarget, path: string, text: string): Promise<Diagnostic[]>;
}

export const keyOf = ({ request, isFragment }: AnalysisTarget): string => `${isFragment} ${request.program}`;
