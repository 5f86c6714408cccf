import type { Machine } from '../core/machine';
import { BatterySave } from '../project/saves';
import type { UnwrittenSave } from './save-rescue';

/** A killed editor loses at most this much of a cartridge save. */
const SAVE_INTERVAL_MS = 500;

/** Keeps a session's .sav file up to date with the game as it was really played. */
export class CartridgeSave {
  private readonly battery: BatterySave;
  /** What a replay left in cartridge RAM. The user did not play that, so it is not saved until the game changes it. */
  private replayed?: Buffer;
  private savedAt = 0;
  private fault?: string;

  constructor(
    romPath: string,
    private readonly warn: (text: string) => void,
  ) {
    this.battery = new BatterySave(romPath);
  }

  get due(): boolean {
    return performance.now() - this.savedAt > SAVE_INTERVAL_MS;
  }

  /** Fills a new console's cartridge from the file; or from the old console, if the file could not be written. */
  insertInto(machine: Machine, old?: Machine): void {
    if (this.fault && old?.batteryRam) return machine.loadBatteryRam(old.batteryRam);
    const fault = this.battery.load(machine);
    if (fault) this.warn(fault);
  }

  afterReplay(machine: Machine): void {
    this.replayed = machine.batteryRam && Buffer.from(machine.batteryRam);
  }

  /** What `flush` would write. */
  unwritten(machine: Machine): UnwrittenSave | undefined {
    const bytes = this.battery.unwritten(machine);
    return bytes && !this.replayed?.equals(bytes) ? { path: this.battery.path, bytes } : undefined;
  }

  flush(machine: Machine): void {
    this.savedAt = performance.now();
    if (!machine.batteryRam || this.replayed?.equals(machine.batteryRam)) return;
    this.replayed = undefined;
    const fault = this.battery.flush(machine);
    if (fault && fault !== this.fault) this.warn(fault);
    this.fault = fault;
  }
}
