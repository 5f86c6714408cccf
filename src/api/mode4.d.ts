// The whole of the library, as docs/node-library.md describes it. It is a promise: add to it, and change nothing.

/** Assembles a program, and writes its ROM, its symbols and its assets' outputs. */
export function build(options?: BuildOptions): Promise<BuildResult>;

/** Writes the outputs of a project's assets, and builds nothing. */
export function convertAssets(options?: ProgramOptions): Promise<AssetsResult>;

/** Builds a program in memory, and switches the console on. The game runs only during a call that runs it. */
export function launch(options?: LaunchOptions): Promise<Game>;

/** A fault in a program, a file or an argument. */
export class Mode4Error extends Error {
  private constructor();
  /** The kind of fault, such as `build-failed`, `time-limit` or `closed`. */
  readonly code: string;
  /** The errors and warnings that have a place in a file. */
  readonly diagnostics: Diagnostic[];
}

export interface Cancellable {
  /** Ends the call, which then rejects with the signal's reason. A game stays where it had got to. */
  signal?: AbortSignal;
}

export interface Limit extends Cancellable {
  /** The most frames to run. Default: 600. */
  within?: number;
}

/** Relative paths are from `cwd`, or else from the current folder. */
export interface ProgramOptions extends Cancellable {
  /** A project folder, an assembly file or a link file; for `launch`, also a ROM. Default: the current folder. */
  program?: string;
  /** One of the targets in mode4.json. */
  target?: string;
  cwd?: string;
  /** `null` defines a name without a value. */
  defines?: Record<string, string | number | null>;
  includeDirs?: string[];
  /** In seconds, for this call and for each call on its game. Default: 60. */
  timeLimit?: number;
}

export interface BuildOptions extends ProgramOptions {
  /** The ROM to write. Default: as for `mode4 build`. */
  output?: string;
}

/** The debugger's launch arguments. */
export interface LaunchOptions extends ProgramOptions {
  model?: 'sms2' | 'sms1' | 'gg' | 'md' | 'sg1000';
  region?: 'ntsc' | 'pal';
  mapper?: 'sega' | 'codemasters' | 'korean' | 'korean-msx' | 'none';
  controller?: 'pad' | 'phaser' | 'paddle';
  japanese?: boolean;
  fm?: boolean;
  /** What RAM, VRAM and CRAM hold at the start. Default: `bios`, which is zeros. */
  powerOn?: 'bios' | 'random' | `random:${number}`;
  /** With `console`, VRAM accesses that come too fast go wrong. Default: `ideal`. */
  vramTiming?: 'ideal' | 'console';
  bios?: string;
  symbols?: string;
  sourceRoots?: string[];
  /** An input file, whose buttons are held as well as those of the calls. */
  input?: string;
  /** A play script's file, which is played before the game is handed over. */
  script?: string;
  /** The file that keeps cartridge RAM. Without it, the cartridge starts empty and nothing is saved. */
  sav?: string;
}

export interface BuildResult {
  rom: Uint8Array;
  romPath: string;
  symbolsPath: string;
  /** What the assembler and the project's tools printed. */
  printed: string;
  /** The warnings. */
  diagnostics: Diagnostic[];
}

export interface AssetsResult {
  /** The paths of all the assets' outputs. */
  outputs: string[];
  /** The warnings. */
  diagnostics: Diagnostic[];
}

export interface Diagnostic {
  severity: 'error' | 'warning';
  /** The kind of fault, such as `jr-out-of-range`. For a finding, the id of the hardware check. */
  code: string;
  message: string;
  remedy?: string;
  /** An absolute path. */
  file: string;
  /** From 1, as is `column`. */
  line: number;
  column: number;
}

type Pad = 'up' | 'down' | 'left' | 'right' | 'b1' | 'b2';
export type Button = Pad | `p2.${Pad}` | 'pause' | 'reset' | 'start';

/** An instruction, or data. `file` and `line` are there if it has source. */
export interface Place {
  /** The routine or the label. */
  name?: string;
  file?: string;
  line?: number;
  /** As the CPU sees it. For data, its offset in the ROM. */
  address: number;
}

/** Where the CPU is when a call has ended. */
export interface Stop extends Place {
  /** `done`: the call did what it was asked. `breakpoint`: one ended it. `limit`: its frames, or the history, ran out. */
  reason: 'done' | 'breakpoint' | 'limit';
  frame: number;
  /** What a data breakpoint saw, or why a step could not end. */
  text?: string;
}

/** A string is `at`. */
export type Breakpoint =
  | string
  | (({ file: string; line: number } | { /** A label, an address, or such as `write Lives`. */ at: string }) & {
      condition?: string;
      hitCondition?: string;
    });

/** The write that put a part of a pixel in the VDP, and where its value came from. */
export interface Origin {
  part: 'pattern' | 'name' | 'sprite' | 'colour';
  frame: number;
  /** Absent if the write was made by `set` or `writeMemory`. */
  instruction?: Place;
  /** Innermost first. */
  callers: Place[];
  /** The data in ROM, or else the instruction that made the value. */
  from?: Place;
}

export interface Pixel {
  layer: 'background' | 'sprite' | 'backdrop';
  tile?: number;
  sprite?: number;
  /** The palette entry. */
  colour: number;
  /** `#RRGGBB`. */
  rgb: string;
  origins: Origin[];
}

/** Times are in CPU cycles. */
export interface Profile {
  cycles: number;
  /** Spent waiting for the next frame. */
  idle: number;
  /** The length of a frame. */
  budget: number;
  missedFrames: number;
  /** By `self`, largest first. `total` includes what a routine calls. */
  routines: { name: string; file?: string; line?: number; self: number; total: number; calls: number }[];
  /** The latest complete frames. */
  frames: { frame: number; main: number; interrupts: number; missed: boolean }[];
}

/** Calls take their turn, in the order in which they are made. Expressions and addresses are the debugger's. */
export interface Game {
  /** The frame in progress. The first is 0. */
  readonly frame: number;
  /** The debug messages that the program has printed: at least the last million characters. */
  readonly messages: string;
  /** The warnings of the build, and those given since, such as for a label that is used as if it were its value. */
  readonly warnings: string[];

  /** Sets what is held from now on. */
  hold(...buttons: Button[]): Promise<void>;
  release(): Promise<void>;
  /** Also holds these for two frames, and then runs two without. */
  press(...buttons: Button[]): Promise<Stop>;
  wait(frames: number, options?: Cancellable): Promise<Stop>;
  /** Runs until the expression is true at a frame's end, or for `at LABEL` until the CPU is there. Rejects at the limit. */
  until(condition: string, options?: Limit): Promise<Stop>;
  /** Plays the text of a play script. `printed` has the lines of its `print` commands. */
  play(script: string, options?: Cancellable): Promise<Stop & { printed: string[] }>;

  evaluate(expression: string): Promise<number>;
  /** Assigns to a register, a variable or memory. */
  set(name: string, value: number | string): Promise<void>;
  /** The address is a number, or such as `Player` or `vram:0x3800`. */
  readMemory(address: number | string, length: number): Promise<Uint8Array>;
  writeMemory(address: number | string, bytes: ArrayLike<number>): Promise<void>;

  /** Replaces all breakpoints. One ends any call that runs the game. */
  setBreakpoints(breakpoints: Breakpoint[]): Promise<void>;
  /** Runs to the next breakpoint. */
  continue(options?: Limit): Promise<Stop>;
  /** By a line of source. Default: `over`. */
  step(direction?: 'over' | 'into' | 'out', options?: Limit): Promise<Stop>;
  /** Innermost first. */
  stack(): Promise<Place[]>;

  stepBack(direction?: 'over' | 'into' | 'out', options?: Cancellable): Promise<Stop>;
  /** Goes back to the previous breakpoint. */
  reverseContinue(options?: Cancellable): Promise<Stop>;
  /** Goes to the start of a frame that has been played. */
  goToFrame(frame: number): Promise<Stop>;
  /** Goes back to just before the last write to a variable, a range or a register. Without one, it stays. */
  lastWrite(range: string, options?: Cancellable): Promise<Stop | undefined>;

  /** A pixel of the last complete frame, and the code and data behind it. */
  pixel(x: number, y: number, options?: Cancellable): Promise<Pixel>;
  /** What the hardware checks find in all that has been played. */
  findings(options?: Cancellable): Promise<Diagnostic[]>;
  /** Default: all that has been played. A negative `firstFrame` counts back from the present. */
  profile(options?: { firstFrame?: number; lastFrame?: number } & Cancellable): Promise<Profile>;

  /** The bytes of a PNG file. */
  screenshot(options?: { border?: boolean }): Promise<Uint8Array>;
  /** The bytes of a save state's file. */
  saveState(): Promise<Uint8Array>;
  /** The history starts again from there. */
  loadState(state: Uint8Array): Promise<void>;

  /** Ends the calls in progress, and writes `sav`. */
  close(): Promise<void>;
}

// Without this, a declaration file exports every name in it.
export {};
