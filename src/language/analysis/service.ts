// What the thread that assembles offers to the thread that answers the editor.
import type { Diagnostic } from '../../asm/diagnostic';
import type { SourceIndex } from '../../asm/index/source-index';
import type { ProgramRequest } from '../../project/program';

/** A program, or a file that is assembled by itself because no program includes it. */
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

export interface AnalysisService {
  /** Undefined puts the file on disk back in force. */
  setText(path: string, text: string | undefined): void;
  /** Of several programs that include the file, the first in `preferred` wins. */
  subjectOf(path: string, searchRoot: string | undefined, preferred: string[]): Subject;
  check(subject: Subject): Checked;
  /** Of the last check: `same` if that changed nothing, and `foreign` if it is for another assembler. */
  index(subject: Subject): Indexed | 'same' | 'foreign';
  forget(subject: Subject): void;
  /** What would go wrong if files had these texts, as a sentence. */
  harmOf(subject: Subject, texts: Map<string, string>): string | undefined;
}

export const keyOf = ({ request, isFragment }: Subject): string => `${isFragment} ${request.program}`;
