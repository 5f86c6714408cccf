// What the server adds to the Language Server Protocol.
import type { Range } from 'vscode-languageserver';
import type { ProgramRequest } from '../project/program';
import type { ChosenTargets } from '../project/targets';

/** A notification with `ProgramChoices`. */
export const PROGRAMS = 'mode4/programs';

export interface ProgramChoices {
  /** Root files that the user has picked where there were several, the latest first. */
  chosen: string[];
  /** How each program was last built. Its problems are kept current even while none of its files is open. */
  built: ProgramRequest[];
  targets?: ChosenTargets;
}

/** A request with `CostParams`. The answer is a `Cost`, or null if the lines hold no bytes. */
export const COST = 'mode4/cost';

export interface CostParams {
  textDocument: { uri: string };
  range: Range;
}

export interface Cost {
  bytes: number;
  /** With no condition met, and with all of them. */
  cycles: number;
  cyclesTaken: number;
  /** The same figures and the scanlines, as text. */
  summary: string;
}

/** The settings under `mode4`, as initialization options or through the protocol's configuration. */
export interface Settings {
  inlayHints: 'cyclesAndBytes' | 'cycles' | 'off';
  /** For a client that has no status bar. It applies to each project that has a target of this name. */
  target?: string;
}
