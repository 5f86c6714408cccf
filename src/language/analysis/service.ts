// What the thread that assembles offers to the thread that answers the editor.
import type { Extent, Role, SourceIndex } from '../../asm/index/source-index';
import type { Diagnostic } from '../../base/diagnostic';
import type { ProgramRequest } from '../../project/program';

/** A program, or a file that is assembled by itself because no program includes it, or a gameplay test. */
export interface Subject {
  request: ProgramRequest;
  isFragment: boolean;
}

export interface Checked {
  diagnostics: Diagnostic[];
  /** The files that it read. Absent if a fault in the project's settings kept it from being assembled. */
  inputs?: string[];
  milliseconds: number;
}

export interface Indexed {
  index: SourceIndex;
  isGameGear: boolean;
}

export interface Place extends Omit<Extent, 'file'> {
  path: string;
}

export interface Use extends Place {
  role: Role;
}

/** Where to write the new name, or why not, as a sentence. */
export type RenamePlan = { places: Place[] } | { refusal: string };

export interface AnalysisService {
  /** Undefined puts the file on disk back in force. */
  setText(path: string, text: string | undefined): void;
  /** Of several programs that include the file, the first in `preferred` wins. */
  subjectOf(path: string, searchRoot: string | undefined, preferred: string[]): Promise<Subject>;
  check(subject: Subject): Promise<Checked>;
  /** Of the last check: `same` if that changed nothing, and `foreign` if it is for another assembler. */
  index(subject: Subject): Indexed | 'same' | 'foreign';
  forget(subject: Subject): void;
  /** The uses, in tests and other programs, of the symbols that have this name at these places. */
  otherUses(subject: Subject, places: Place[], name: string): Promise<Use[]>;
  planRename(subject: Subject, place: Place, oldName: string, newName: string): Promise<RenamePlan>;
  /** The problems that there would be if a file had this text. */
  diagnosticsWith(subject: Subject, path: string, text: string): Promise<Diagnostic[]>;
}

export const keyOf = ({ request, isFragment }: Subject): string => `${isFragment} ${request.program}`;
