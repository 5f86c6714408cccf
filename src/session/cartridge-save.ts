import { attempt, type UserError } from '../base/errors';
import type { Machine } from '../core/machine';
import type { Timeline } from '../debugger/history/timeline';
import type { Host } from '../host/host';
import { BatterySave, savePathFor } from '../project/saves/battery-save';
import type { SessionEvents } from './events';
import type { UnwrittenSave } from './save-rescue';

/** If the editor is killed, at most this much play is missing from the cartridge save. */
const SAVE_INTERVAL_MS = 500;
/** A write to a file that is held open waits before it fails, which would stall the game. */
const RETRY_INTERVAL_MS = 10_000;

/** Keeps a session's .sav file up to date with the game as it was really played. */
export class CartridgeSave {
  readonly battery: BatterySave;
  private savedAt = 0;
  /** Why the last `flush` failed, if it did. */
  lastError?: UserError;
  /** How often play had branched from the past in each timeline, at the last check. */
  private readonly branchesSeen = new WeakMap<Timeline, number>();

  constructor(
    private readonly host: Host,
    romPath: string,
    private readonly events: SessionEvents,
    path = savePathFor(romPath),
  ) {
    this.battery = new BatterySave(host, romPath, path, (text) => events.warn(text));
  }

  get isDue(): boolean {
    return this.host.clock.now() - this.savedAt > (this.lastError ? RETRY_INTERVAL_MS : SAVE_INTERVAL_MS);
  }

  belongsTo(romPath: string): boolean {
    return this.host.files.isSame(this.battery.path, savePathFor(romPath));
  }

  /** Fills a new console's cartridge from the file, or with progress that could not be written to it. */
  loadInto(machine: Machine): void {
    this.events.warnOnError(() => this.battery.load(machine));
  }

  /** What `flush` would write. */
  unwritten(timeline: Timeline): UnwrittenSave | undefined {
    this.noteBranch(timeline);
    const { path, fileChecksum, backupCause } = this.battery;
    const bytes = this.battery.unwritten(timeline.machine);
    return bytes && { path, bytes, mayReplace: backupCause ? undefined : fileChecksum };
  }

  flush(timeline: Timeline): void {
    this.noteBranch(timeline);
    const error = attempt(() => this.battery.flush(timeline.machine)) ?? undefined;
    this.savedAt = this.host.clock.now();
    if (error && error.message !== this.lastError?.message) this.events.warn(error.message);
    this.lastError = error;
  }

  /** Play that continues from the past also has the cartridge RAM of the past. */
  private noteBranch(timeline: Timeline): void {
    if (timeline.branches === (this.branchesSeen.get(timeline) ?? 0)) return;
    this.branchesSeen.set(timeline, timeline.branches);
    this.battery.noteRestore(timeline.machine);
  }
}
