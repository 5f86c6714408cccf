import type { WrittenAssertion } from '../asm/testing/marks';
import type { Span } from '../base/diagnostic';
import type { ConsoleOptions } from '../core/config';
import type { InputScript } from '../debugger/history/controls';
import type { Command } from '../debugger/script/commands';
import type { ScriptPictures } from '../project/play/script-pictures';
import type { Program } from '../project/program';
import type { Screenshot } from '../project/testing/expected-screen';
import type { DebugInfo } from '../symbols/debug-info';

export interface TestHead {
  /** Unique in its file. */
  name: string;
  span: Span;
}

interface Case extends TestHead {
  console?: ConsoleOptions;
  /** The input of a gameplay test. */
  script?: InputScript;
  /** For a routine or a script, the most that it may take. */
  frames: number;
}

/** A routine that is called on a fresh console. */
export interface RoutineTest extends Case {
  kind: 'routine';
  address: number;
  romOffset: number;
  /** The assertions in its own body, as indices into the program's. */
  own: number[];
}

/** The whole program, played from power-on on one kind of console. */
export interface GameplayTest extends Case {
  kind: 'gameplay';
  assertions: WrittenAssertion[];
  screenshot?: Screenshot;
}

/** A play script, on one kind of console and one target. */
export interface ScriptTest extends Case {
  kind: 'script';
  commands: Command[];
  pictures: ScriptPictures;
  /** Each target is a build of its own. */
  build: TestedBuild;
}

export interface TestedBuild {
  program: Program;
  info: DebugInfo;
}

export type TestCase = RoutineTest | GameplayTest | ScriptTest;
