import type { ConsoleOptions } from '../core/config';
import type { Machine } from '../core/machine';
import type { Edit } from '../debugger/edits';
import type { Timeline } from '../debugger/history/timeline';
import type { MemoryPlace, MemorySpace } from '../debugger/memory';
import type { SearchResult } from '../debugger/memory-search';
import type { Host } from '../host/host';
import type { DebugInfo } from '../symbols/debug-info';

export interface PlayerStatus {
  name: string;
  running: boolean;
  /** 1 is real time, 0 is unlimited. */
  speed: number;
  border: boolean;
  /** False in a ROM's tab and under Run Without Debugging, where breakpoints do not stop the game. */
  debugging: boolean;
}

export type PlayerEvent =
  /** While running, a frame is complete. `samples` is its sound, which is only valid during the call. */
  | { kind: 'frame'; samples: Int16Array }
  /** The program has stopped, or has been changed while stopped. The picture is drawn as far as the beam. */
  | { kind: 'stopped' }
  /** While stopped, the user changed memory or a register. */
  | { kind: 'edited' }
  /** `status` or `machine` has changed. */
  | { kind: 'status' }
  /** Something to tell the user, such as a refused save state. */
  | { kind: 'notice'; severity: 'info' | 'warning'; text: string };

/** A session as its views see it. Views never decide whether the program runs: they only ask. */
export interface PlayerApi {
  /** Replaced on a restart or a change of console, so do not keep it. */
  readonly machine: Machine;
  /** That console's past, for reading. */
  readonly timeline: Timeline;
  readonly debugInfo: DebugInfo;
  readonly status: PlayerStatus;
  /** Where the ROM is or would be written, to suggest names for screenshots. */
  readonly host: Host;
  readonly romPath: string;
  /** The frames that can be gone back to; and, during a search of the past, the share of it that is done. */
  readonly history: { first: number; last: number; searched?: number };
  /** Returns the function that unsubscribes. */
  subscribe(listener: (event: PlayerEvent) => void): () => void;

  /** All buttons now held, as bits of `BUTTONS`. A press shorter than a frame still lasts for one. */
  setButtons(buttons: number): void;
  /** The mouse, in pixels of the active area, for the Light Phaser and the paddle. */
  setPointer(x: number, y: number): void;
  pause(): void;
  resume(): void;
  /** Runs to the end of the frame, and stops. */
  stepFrame(): void;
  /** While true, a running program goes backwards. */
  setRewinding(rewinding: boolean): void;
  /** Stops at the start of a frame of the history, or for the last frame at the present. The editor follows only once the drag is `done`. */
  scrub(frame: number, done: boolean): void;
  /** Goes back to the instruction that last wrote a byte. */
  goToLastWrite(place: MemoryPlace): void;
  /** Stops at a moment of the history. */
  goToCycle(cycles: number): void;
  /** Switches the console off and on. Cartridge RAM and edits to the ROM stay. */
  reset(): void;
  setSpeed(speed: number): void;
  setBorder(border: boolean): void;
  /** Switches on a console with these options changed. */
  changeConsole(options: ConsoleOptions): void;
  saveState(slot: number): void;
  /** `replaced` asks for the state that the slot held before its last save. */
  loadState(slot: number, replaced?: boolean): void;
  /** Makes the edits that `plan` gives. If it throws a `UserError`, the user is told. */
  change(plan: () => Edit[]): void;
  writeMemory(space: MemorySpace, offset: number, bytes: Uint8Array): void;
  /** The place that an expression such as `player.x`, `hl+2` or `vram:0x3800` names, or why it names none. */
  locate(expression: string): MemoryPlace | { error: string };
  /**
   * Finds bytes (`$2A ?? 3`, `"text"`), or what has `changed`, `increased`, `decreased` or stayed `unchanged` since the
   * last stop. `narrow` looks only among the last search's matches.
   */
  search(space: MemorySpace, query: string, narrow: boolean): SearchResult | { error: string };
}
