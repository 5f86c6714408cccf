import { crc32 } from '../base/crc32';
import { UserError } from '../base/errors';
import type { MachineConfig } from './config';
import type { Machine } from './machine';
import { badState, damaged, decode, encode, type Fields, type Value, versionOf } from './save-state/file';
import { beamFollowsClock, limitsFor, type Limit } from './save-state/limits';
import { migrateMapperFields } from './save-state/mapper';
import { decodePicture, encodePicture, PICTURE_FIELD } from './save-state/picture';
import { migrateFromVersion2 } from './save-state/version-2';
import { stillPicture } from './vdp/still-picture';

const SETTINGS = ['model', 'region', 'japanese', 'mapper', 'controller', 'fm'] as const;

export function saveState(machine: Machine): Uint8Array {
  const fields = identity({ ...machine.config, mapper: machine.mapper });
  for (const { name, value } of leaves(machine.snapshot())) fields.set(name, value);
  fields.set(PICTURE_FIELD, encodePicture(machine.picture.pixels));
  return encode(fields);
}

/** Throws a `UserError` if the state cannot be loaded, and leaves the machine as it was. */
export function loadState(machine: Machine, file: Uint8Array): void {
  const fields = decode(file);
  if (versionOf(file) <= 2) migrateFromVersion2(fields, machine.config);

  const config = { ...machine.config, mapper: migrateMapperFields(fields, versionOf(file), machine) };
  for (const [name, ours] of identity(config)) {
    const theirs = fields.get(name);
    // The file's value goes into a message, so allow only a simple word.
    if (typeof theirs !== typeof ours || !/^[\w-]{1,20}$/.test(String(theirs))) throw damaged(name);
    if (theirs !== ours) throw mismatch(name, theirs as Value, ours);
    fields.delete(name);
  }

  // The machine's own snapshot says which fields there must be, and of what kind and length.
  const snapshot = machine.snapshot();
  for (const { name, value, limit, replace } of leaves(snapshot, limitsFor(config))) {
    const saved = fields.get(name);
    if (saved === undefined || !fits(saved, value, limit)) throw damaged(name);
    replace(saved);
    fields.delete(name);
  }
  const picture = decodePicture(fields.get(PICTURE_FIELD));
  // Version 1 has no picture, so one is drawn from the state's video memory and registers.
  if (versionOf(file) > 1) {
    if (!picture) throw damaged(PICTURE_FIELD);
    fields.delete(PICTURE_FIELD);
  }
  if (fields.size > 0) throw damaged();
  if (!beamFollowsClock(snapshot)) throw damaged('vdp.lineStart');
  machine.restore(snapshot);
  machine.picture.pixels.set(picture ?? stillPicture(machine.config, snapshot.vdp, snapshot.cpu.clock));
}

/** The settings that must match to load a state, in the order in which a mismatch is reported. */
function identity(config: MachineConfig): Fields {
  const fingerprint = (bytes: Uint8Array): string => `${bytes.length}-${crc32(bytes).toString(16).padStart(8, '0')}`;
  return new Map<string, Value>([
    ['console.rom', fingerprint(config.rom)],
    ...SETTINGS.map((setting): [string, Value] => [`console.${setting}`, config[setting]]),
    ['console.cartridge', config.cartridge],
    ['console.bios', config.bios ? fingerprint(config.bios) : 'none'],
  ]);
}

function mismatch(name: string, theirs: Value, ours: Value): UserError {
  const setting = name.slice('console.'.length);
  switch (setting) {
    case 'rom':
      return badState(
        'The save state was made with another ROM, or with another build of this one.',
        'Run the ROM that it was made with, or save a new state.',
      );
    case 'cartridge':
      return badState(
        `The save state was made with this ROM as a .${theirs} cartridge, but it is running as .${ours}.`,
        `Give the ROM file the extension .${theirs}.`,
      );
    case 'bios':
      return theirs === 'none'
        ? badState('The save state was made without a BIOS.', 'Run without one to load it.')
        : badState('The save state was made with a BIOS that is not in use.', 'Run with that BIOS to load it.');
    default:
      return badState(
        `The save state was made on another console: its ${setting} setting was ${theirs}, and this one's is ${ours}.`,
        `Set ${setting} to ${theirs} to load it.`,
      );
  }
}

function fits(saved: Value, model: Value, limit: Limit | undefined): boolean {
  if (saved.constructor !== model.constructor) return false;
  if (!limit) return true;
  if (typeof saved !== 'object' || typeof model !== 'object') return limit.allows(saved as number);
  const rightLength = limit.maxLength === undefined ? saved.length === model.length : saved.length <= limit.maxLength;
  return rightLength && saved.every(limit.allows);
}

interface Leaf {
  name: string;
  value: Value;
  limit: Limit | undefined;
  replace(value: Value): void;
}

/** The fields of a snapshot, named by their paths. `limits` has the same shape. */
function* leaves(part: object, limits: object = {}, prefix = ''): Generator<Leaf> {
  for (const [key, value] of Object.entries(part)) {
    const limit = Reflect.get(limits, key);
    if (typeof value === 'object' && !ArrayBuffer.isView(value)) yield* leaves(value, limit, `${prefix}${key}.`);
    else yield { name: prefix + key, value: value as Value, limit, replace: (saved) => Reflect.set(part, key, saved) };
  }
}
