import type { Assembly } from '../asm/result';

export type { DataType, Definition, Emission, Expansion, Field, Label } from '../asm/result';

/** Debug information as plain data, whether it comes from our assembler or from a symbol file. Paths are absolute. */
export type DebugData = Pick<Assembly, 'emissions' | 'labels' | 'definitions' | 'breakpoints'>;

export const NO_DEBUG_DATA: DebugData = { emissions: [], labels: [], definitions: [], breakpoints: [] };
