// How to build one ROM with SDCC, as plain data. Paths are absolute, and name the user's files. `runPlan` copies what
// each step needs to a working folder and runs the tools there, so nothing is written at any of these paths.

/** An argument, or the path of a file that the tool reads, such as that of --peep-file. */
export type PlanArgument = string | { file: string };

/** One call of `sdcc -c`, or of `sdasz80`. */
export interface ModuleStep {
  tool: 'compiler' | 'assembler';
  source: string;
  /** The name by which `LinkStep.inputs` has the result. It takes the place of any file at that path. */
  object: string;
  /** Where the tool would run. `.include` and `.incbin` are from here. */
  folder: string;
  includeDirs: string[];
  /** All but the source and what `runPlan` adds: -mz80, -c, -o, -I, --debug, and the assembler's -y. */
  args: PlanArgument[];
}

interface LinkStep {
  /** Objects and libraries, in order: `ModuleStep.object`s, files of the plan, or files on disk. */
  inputs: string[];
  /** All but -mz80, -o and --debug. A library of SDCC's own folders may be named here. */
  args: string[];
  /** The addresses of areas such as `_BANK2`. One that no object has is left out, as the linker would refuse it. */
  areas?: Record<string, number>;
}

/** From the linker's Intel hex to a ROM. */
export interface RomStep {
  /** Whose convention gives each record its bank. */
  tool: 'makesms' | 'ihx2sms';
  /** To a multiple of 64 KB, or to a power of two. Otherwise the ROM ends with its last bank. */
  padding?: '64 KB' | 'power of two';
  /** For the bytes that the program leaves free. Default: 0. */
  fill?: number;
  /** Parts of other files, laid over free bytes. */
  overlays?: { name: string; offset: number; bytes: number[] }[];
  /** Where a script would write the ROM. mode4.json and the request win over it. */
  output?: string;
  /** Gives a ROM that has no Sega header one for this console. */
  addHeader?: 'sms' | 'gg';
}

/** A file that exists only in the plan, such as a generated header. It hides any file at its path. */
export interface PlanFile {
  path: string;
  data: Uint8Array;
}

export interface SdccPlan {
  /** The project's folder. */
  folder: string;
  /** The script or mode4.json that the plan comes from. Errors that have no line are reported there. */
  origin: string;
  files: PlanFile[];
  /** They do not depend on each other, and run in parallel. */
  modules: ModuleStep[];
  link: LinkStep;
  rom: RomStep;
}
