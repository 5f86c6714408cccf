import type { MachineConfig } from '../config';
import { NO_SEED } from '../power-on';
import { Line } from '../vdp/timing';
import type { Fields, Value } from './file';

/** What version 3 added: memory began as zeros, no access waits, and nothing is fetched ahead of the beam. */
const ADDED: Record<string, Value> = {
  seed: NO_SEED,
  'vdp.busyUntil': 0,
  'vdp.busyWithData': false,
  'vdp.staleBuffer': 0,
  'vdp.fetchedX': Line.FirstX,
  'vdp.scanned': 0,
  'vdp.scanEnded': false,
  'vdp.found': 0,
  'vdp.foundNumbers': new Uint8Array(8),
  'vdp.foundRows': new Uint8Array(8),
};

/** Brings the fields of version 2, or of version 1, up to version 3. */
export function migrateFromVersion2(fields: Fields, { cartridge, model }: MachineConfig): void {
  for (const [name, value] of Object.entries(ADDED)) fields.set(name, value);
  // In these versions an SC-3000 is an SG-1000, whose 1 KB repeats.
  if (cartridge !== 'sc' || fields.get('console.cartridge') !== 'sg') return;
  fields.set('console.cartridge', 'sc');
  const ram = fields.get('memory.ram');
  if (model === 'sg1000' && ram instanceof Uint8Array && ram.length === 0x400)
    fields.set('memory.ram', Uint8Array.of(...ram, ...ram));
}
