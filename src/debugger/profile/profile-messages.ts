// A profile as plain data. All times are in CPU cycles.
import type { SourceLine } from '../../symbols/line-map';

export interface RoutineCost extends Partial<SourceLine> {
  name: string;
  /** In its own instructions. */
  self: number;
  /** With all that it calls and jumps to, but without interrupts and waiting. */
  total: number;
  calls: number;
}

/** A routine as it was reached by one path. Its parent comes before it. */
export interface ProfileNode extends Omit<RoutineCost, 'file' | 'line'> {
  /** An index into the nodes; -1 for the main program, each kind of interrupt, and waiting. */
  parent: number;
  /** An index into the routines; -1 where `parent` is. */
  routine: number;
}

export interface LineCost extends SourceLine {
  /** In the line's own instructions, or in those of the macro that it calls. */
  self: number;
  /** With the routines that it calls. */
  total: number;
  idle: number;
}

/** What is left of a frame's budget was spent waiting. */
export interface FrameLoad {
  frame: number;
  main: number;
  interrupts: number;
  /** The program worked for a whole frame's time without waiting. */
  missed: boolean;
}

export interface Profile {
  firstFrame: number;
  /** The sum of `main`, `interrupts` and `idle`; and of `idle` and each routine's `self`. */
  cycles: number;
  main: number;
  interrupts: number;
  idle: number;
  /** The length of a frame. */
  budget: number;
  clockHz: number;
  missedFrames: number;
  /** The numbers of the first 100 of them. */
  firstMissed: number[];
  /** The frame with the most work, other than those in which the program was loading. */
  worstFrame?: FrameLoad;
  /** By `self`, largest first. */
  routines: RoutineCost[];
  nodes: ProfileNode[];
  lines: LineCost[];
  /** The latest of the frames that are complete. */
  frames: FrameLoad[];
}

export const MAIN_NAME = '(main program)';
export const IDLE_NAME = '(idle)';
