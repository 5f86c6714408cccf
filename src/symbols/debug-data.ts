import type { Assembly } from '../asm/result';
import type { CData } from './c-program';

export type { DataType, Definition, Emission, Expansion, Label, NumberType } from '../asm/result';

/** Debug information as plain data, whether it comes from our assembler or from a symbol file. Paths are absolute. */
export interface DebugData extends Pick<Assembly, 'emissions' | 'labels' | 'definitions' | 'breakpoints'> {
  c?: CData;
  /** The source of each converted file. */
  assetSources?: Map<string, string>;
  /** Why some source has no lines. `file` is a name without its folder; an entry without one applies to all files. */
  missingLines?: { file?: string; reason: string }[];
  /** Some instructions have no line, though their file has others. */
  hasGaps?: boolean;
}

export const NO_DEBUG_DATA: DebugData = { emissions: [], labels: [], definitions: [], breakpoints: [] };

export interface SourceFile {
  path: string;
  lines: string[];
}

/** A symbol file as far as it could be read. */
export interface ParsedFile {
  /** The first line that could not be read. */
  damagedLine?: number;
}
