// A play script, as plain data.
import type { Span } from '../../base/diagnostic';

/** A part of a line, such as an expression or a file's name. */
export interface Written {
  text: string;
  span: Span;
}

/** `span` is the whole command, without its comment. */
export type Command = { span: Span } & (
  | { kind: 'hold' | 'press'; buttons: number }
  | { kind: 'wait'; frames: number }
  | { kind: 'until' | 'until at'; expression: Written; within: number }
  | { kind: 'set'; target: Written; expression: Written }
  | { kind: 'assert' | 'print'; expression: Written }
  | { kind: 'screenshot' | 'expect-screen'; file: Written }
  /** `end` and `start` are indices into the script's commands. */
  | { kind: 'repeat'; count: number; end: number }
  | { kind: 'end'; start: number }
);

export type PictureCommand = Extract<Command, { file: Written }>;

export const DEFAULT_WITHIN = 600;
/** `press` holds for this many frames, and then runs as many without. */
export const PRESS_FRAMES = 2;
/** The most that a script or a gameplay test may play: over four hours. */
export const MAX_FRAMES = 1_000_000;

export const SUSPENDED = 'The program suspended itself before the script had ended.';

export const isPictureCommand = (command: Command): command is PictureCommand => 'file' in command;
