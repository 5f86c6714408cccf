import type { Machine } from '../core/machine';
import type { Timeline } from '../debugger/history/timeline';
import { isSameFile } from '../project/files/identity';
import { BatterySave, savePathFor } from '../project/saves';
import type { UnwrittenSave } from './save-rescue';

/** A killed editor loses at most this much of a cartridge save. */
const SAVE_INTERVAL_MS = 500;
/** A write to a file that is held open waits before it fails, which would stall the game. */
const RETRY_INTERVAL_MS = 10_000;

/** Keeps a session's .sav file up to date with the game as it was really played. */
export class CartridgeSave {
  private readonly battery: BatterySave;
  private savedAt = 0;
  private fault?: string;
  /** How many futures each timeline had dropped when it was last looked at. */
  private readonly branchesSeen = new WeakMap<Timeline, number>();

  constructor(
    romPath: string,
    private readonly warn: (text: string) => void,
  ) {
    this.battery = new BatterySave(romPath, savePathFor(romPath), warn);
  }

  get due(): boolean {
    return performance.now() - this.savedAt > (this.fault ? RETRY_INTERVAL_MS : SAVE_INTERVAL_MS);
  }

  belongsTo(romPath: string): boolean {
    return isSameFile(this.battery.path, savePathFor(romPath));
  }

  /** Fills a new console's cartridge from the file, or with progress that could not be written to it. */
  insertInto(machine: Machine): void {
    const fault = this.battery.load(machine);
    if (fault) this.warn(fault);
  }

  /** The user did not play what a replay, or a patch in the past, has left. It is not saved until the game changes it. */
  afterReload(machine: Pick<Machine, 'batteryRam'>): void {
    this.battery.noteJump(machine, true);
  }

  /** After a state is loaded, or memory is edited. */
  afterJump(machine: Machine): void {
    this.battery.noteJump(machine);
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
    const fault = this.battery.flush(timeline.machine);
    this.savedAt = performance.now();
    if (fault && fault !== this.fault) this.warn(fault);
    this.fault = fault;
  }

  /** Play that goes on from the past takes cartridge RAM back with it. */
  private noteBranch(timeline: Timeline): void {
    if (timeline.branches === (this.branchesSeen.get(timeline) ?? 0)) return;
    this.branchesSeen.set(timeline, timeline.branches);
    this.battery.noteJump(timeline.machine);
  }
}
