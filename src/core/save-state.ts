import { crc32 } from '../base/crc32';
import type { MachineConfig } from './config';
import type { Machine } from './machine';
import { decode, encode, versionOf, type Fields, type Value } from './save-state/file';
import { beamFollowsClock, limitsFor, type Limit } from './save-state/limits';
import { adoptMapper } from './save-state/mapper';
import { decodePicture, encodePicture, PICTURE_FIELD } from './save-state/picture';
import { stillPicture } from './vdp/still-picture';

export interface Refusal {
  message: string;
  remedy: string;
}

const SETTINGS = ['model', 'region', 'japanese', 'mapper', 'controller', 'fm'] as const;

const SAVE_AGAIN = 'Load another slot, or save a new state over this one.';

const UNREADABLE: Record<Exclude<ReturnType<typeof decode>, Fields>, Refusal> = {
  foreign: {
    message: 'This is not a Mode 4 save state.',
    remedy: "Other emulators' states cannot be loaded. " + SAVE_AGAIN,
  },
  damaged: { message: 'The save state is damaged.', remedy: SAVE_AGAIN },
  newer: { message: 'The save state was made by a newer release of Mode 4.', remedy: 'Update Mode 4 to load it.' },
};

export function saveState(machine: Machine): Uint8Array {
  const fields = identity({ ...machine.config, mapper: machine.mapper });
  for (const { name, value } of leaves(machine.snapshot())) fields.set(name, value);
  fields.set(PICTURE_FIELD, encodePicture(machine.picture.pixels));
  return encode(fields);
}

/** A refusal leaves the machine as it was. */
export function loadState(machine: Machine, file: Uint8Array): Refusal | undefined {
  const fields = decode(file);
  if (typeof fields === 'string') return UNREADABLE[fields];

  const config = { ...machine.config, mapper: adoptMapper(fields, versionOf(file), machine) };
  for (const [name, ours] of identity(config)) {
    const theirs = fields.get(name);
    // Only a plain word from the file may reach a message.
    if (typeof theirs !== typeof ours || !/^[\w-]{1,20}$/.test(String(theirs))) return impossible(name);
    if (theirs !== ours) return mismatch(name, theirs as Value, ours);
    fields.delete(name);
  }

  // The machine's own snapshot says which fields there must be, and of what kind and length.
  const snapshot = machine.snapshot();
  for (const { name, value, limit, replace } of leaves(snapshot, limitsFor(config))) {
    const saved = fields.get(name);
    if (saved === undefined || !fits(saved, value, limit)) return impossible(name);
    replace(saved);
    fields.delete(name);
  }
  const picture = decodePicture(fields.get(PICTURE_FIELD));
  // Version 1 has no picture, so one is drawn from the state's video memory and registers.
  if (versionOf(file) > 1) {
    if (!picture) return impossible(PICTURE_FIELD);
    fields.delete(PICTURE_FIELD);
  }
  if (fields.size > 0) return UNREADABLE.damaged;
  if (!beamFollowsClock(snapshot)) return impossible('vdp.lineStart');
  machine.restore(snapshot);
  machine.picture.pixels.set(picture ?? stillPicture(machine.config, snapshot.vdp, snapshot.cpu.clock));
  return undefined;
}

/** What must be the same for a state to mean anything, in the order in which a difference is worth telling. */
function identity(config: MachineConfig): Fields {
  const fingerprint = (bytes: Uint8Array): string => `${bytes.length}-${crc32(bytes).toString(16).padStart(8, '0')}`;
  return new Map<string, Value>([
    ['console.rom', fingerprint(config.rom)],
    ...SETTINGS.map((setting): [string, Value] => [`console.${setting}`, config[setting]]),
    ['console.cartridge', config.cartridge],
    ['console.bios', config.bios ? fingerprint(config.bios) : 'none'],
  ]);
}

function mismatch(name: string, theirs: Value, ours: Value): Refusal {
  const setting = name.slice('console.'.length);
  switch (setting) {
    case 'rom':
      return {
        message: 'The save state was made with another ROM, or with another build of this one.',
        remedy: 'Run the ROM that it was made with, or save a new state.',
      };
    case 'cartridge':
      return {
        message: `The save state was made with this ROM as a .${theirs} cartridge, but it is running as .${ours}.`,
        remedy: `Give the ROM file the extension .${theirs}.`,
      };
    case 'bios':
      return theirs === 'none'
        ? { message: 'The save state was made without a BIOS.', remedy: 'Run without one to load it.' }
        : {
            message: 'The save state was made with a BIOS that is not in use.',
            remedy: 'Run with that BIOS to load it.',
          };
    default:
      return {
        message: `The save state was made on another console: its ${setting} setting was ${theirs}, and this one's is ${ours}.`,
        remedy: `Set ${setting} to ${theirs} to load it.`,
      };
  }
}

function impossible(name: string): Refusal {
  return { message: `The save state is damaged: ${name} is missing or impossible.`, remedy: SAVE_AGAIN };
}

function fits(saved: Value, model: Value, limit: Limit | undefined): boolean {
  if (saved.constructor !== model.constructor) return false;
  if (!limit) return true;
  if (typeof saved !== 'object' || typeof model !== 'object') return limit.allows(saved as number);
  const rightLength = limit.longest === undefined ? saved.length === model.length : saved.length <= limit.longest;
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
