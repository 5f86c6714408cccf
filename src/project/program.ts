import type { TestMarks } from '../asm/testing/marks';
import type { Diagnostic } from '../base/diagnostic';
import type { CheckSettings } from '../core/checks';
import type { CartridgeKind, ConsoleOptions } from '../core/config';
import type { DebugData } from '../symbols/debug-data';
import type { Stamps } from './build/stamps';

/** `null` is a bare `-D NAME`. */
export type Defines = Record<string, string | number | null>;

/** The options that a request and mode4.json can both give. */
export type BuildOptions = Pick<ProgramRequest, 'defines' | 'includeDirs' | 'discardUnused' | 'oldPrecedence' | 'bios'>;

/** What a user asks to run or build. Whatever is given here wins over mode4.json. Paths are absolute. */
export interface ProgramRequest {
  /** A ROM, an assembly file (the root or one that it includes), a link file or a project folder. */
  program: string;
  /** One of the "targets" of mode4.json. Without one, its top level applies. */
  target?: string;
  /** The assembler's working directory. Default: the folder from which the most includes are found. */
  cwd?: string;
  /** Where a command was typed. It becomes the working directory if the program's paths lead to files from there. */
  callerDirectory?: string;
  defines?: Defines;
  includeDirs?: string[];
  discardUnused?: boolean;
  oldPrecedence?: boolean;
  symbols?: string;
  sourceRoots?: string[];
  bios?: string;
  console?: ConsoleOptions;
  /** For C: SDCC's program or folder, and devkitSMS's folder. They win over MODE4_SDCC and MODE4_DEVKITSMS. */
  sdcc?: string;
  devkitsms?: string;
  /** For C: a task of the user's builds the ROM, so one that has been built wins over the project's script. */
  prefersBuiltRom?: boolean;
  /** How far up to look for the root of an included file; in the editor, the workspace folder. */
  searchRoot?: string;
  /** The program is to be tested, so its `marks` are wanted. */
  forTests?: boolean;
  /** Nobody asked for this build: a file was opened, say. No other program is run, and its last outputs are used. */
  isPassive?: boolean;
}

/** A program ready to run. Plain data, so it can be posted between workers. */
export interface Program {
  /** For titles: the project's or the ROM's name. */
  name: string;
  /** The root source file, link file or ROM file. */
  entry: string;
  /** The target of mode4.json that it was built for. */
  target?: string;
  rom: Uint8Array;
  /** Known from the file's extension or the project; otherwise the header decides. */
  cartridge?: CartridgeKind;
  bios?: Uint8Array;
  /** What cartridge RAM holds at power-on, if a play script gives it. */
  batteryRam?: Uint8Array;
  /** The request's choices over those of mode4.json. */
  console: ConsoleOptions;
  checks?: CheckSettings;
  debug: DebugData;
  /** Where the ROM is, or where a build writes it. The cartridge save and the captures folder go beside it. */
  romPath: string;
  /** Every file that the program was made from. */
  inputs?: string[];
  /** The folders whose files a build script takes, whatever their names. */
  listedFolders?: string[];
  /** For a ROM that other tools built: the inputs as they were when read. */
  stamps?: Stamps;
  /** Its tests and assertions, if they were asked for and it has source. */
  marks?: TestMarks;
}

export interface LoadResult {
  /** Absent exactly when a diagnostic is an error. */
  program?: Program;
  /** An error of a whole file, such as a missing one, is at its line 1, column 1. */
  diagnostics: Diagnostic[];
  /** What the source's `.print` directives wrote, after any output of other programs. */
  printed: string;
  /** Without a program: the files that were read. */
  inputs?: string[];
}
