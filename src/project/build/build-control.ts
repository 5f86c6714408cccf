/** What a build reports while other programs run. */
export type BuildEvent =
  /** What one of them has printed. */
  | { kind: 'output'; text: string }
  /** `share` goes from 0 to 1. */
  | { kind: 'progress'; title: string; share: number };

/** How a client follows a build, and cancels it. A cancelled build throws an error for which `isCancellation` holds. */
export interface BuildControl {
  signal?: AbortSignal;
  /** Without it, what other programs print becomes a part of the result's `printed`. */
  onEvent?(event: BuildEvent): void;
}
