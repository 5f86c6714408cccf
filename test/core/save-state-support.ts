import { readFileSync, writeFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import type { CartridgeKind, ConsoleOptions } from '../../src/core/config';
import { configure } from '../../src/core/detect';
import { Machine } from '../../src/core/machine';
import { saveState } from '../../src/core/save-state';
import { VERSION } from '../../src/core/save-state/file';

const FIXTURE_PROBES = ['fm-tone.sms', 'raster-x.sms', 'mapper-ram.sms'];

export const fixturePath = (name: string, version: number) => join(__dirname, 'fixtures', `${name}.v${version}.state`);

export function probe(name: string, options: ConsoleOptions = {}, bios?: Uint8Array) {
  const cartridge = extname(name).slice(1) as CartridgeKind;
  return new Machine(configure(readFileSync(join(__dirname, 'probes', name)), options, { cartridge, bios }));
}

export function advance(machine: Machine, frames: number, cycles = 0) {
  for (let frame = 0; frame < frames; frame++) machine.runFrame();
  for (const end = machine.cycles + cycles; machine.cycles < end;) machine.step();
  return machine;
}

/**
 * For a new version of the format. The fixtures of a released version are never made again.
 * @public It is run by hand: see docs/integrators.md.
 */
export function writeFixtures() {
  for (const name of FIXTURE_PROBES)
    writeFileSync(fixturePath(name, VERSION), saveState(advance(probe(name), 60, 40000)));
}
