import { basename, dirname, join } from 'node:path';
import { readHeader, RegionCode } from '../core/cartridge/header';
import type { CartridgeKind, Model } from '../core/config';
import { identityOf } from './atomic-write';
import { extensionOf, stemOf, withoutExtension } from './files/paths';
import { cartridgeFromName, isRomName } from './rom/rom-file';
import type { Setup } from './search/surroundings';

export const symbolsPathFor = (romPath: string): string => `${withoutExtension(romPath)}.sym`;

const CARTRIDGE_FOR: Partial<Record<Model, CartridgeKind>> = { gg: 'gg', sg1000: 'sg' };

export function cartridgeFromHeader(rom: Uint8Array): CartridgeKind | undefined {
  const region = readHeader(rom)?.region ?? 0;
  return region >= RegionCode.GameGearJapan && region <= RegionCode.GameGearInternational ? 'gg' : undefined;
}

const outputOf = ({ entry, roots, project }: Setup): string | undefined =>
  !project?.entry || [entry, ...roots].includes(project.entry) ? project?.output : undefined;

/**
 * The console that a project is for, where it says so. Names come first, so that `game.sms.asm` on the model `gg` is a
 * Master System game in a Game Gear. The header comes last, as WLA-DX marks every ROM for the Master System by default.
 */
export function cartridgeOf(setup: Setup, rom: Uint8Array, model: Model | undefined): CartridgeKind | undefined {
  const names = [outputOf(setup), withoutExtension(setup.entry), setup.recipe?.output];
  const named = names.map((name) => name && cartridgeFromName(name)).find(Boolean);
  return named || (model && CARTRIDGE_FOR[model]) || cartridgeFromHeader(rom);
}

/** `linkfile` says nothing, so such a program is named after its script's ROM or its first object. */
function nameOf({ entry, linked, roots, recipe }: Setup): string {
  const isNameless = linked ? /^link(er|file)?$/i.test(stemOf(entry)) : roots.length > 1;
  const stem = stemOf((isNameless ? (recipe?.output?.replaceAll('\\', '/') ?? roots[0]) : undefined) ?? entry);
  return isRomName(stem) ? stemOf(stem) : stem;
}

/** Beside the entry, under its name, but never over a file that the build reads. */
export function defaultRomPath(setup: Setup, cartridge: CartridgeKind | undefined, inputs: string[]): string {
  const stated = outputOf(setup);
  if (stated) return stated;
  const extension = extensionOf(withoutExtension(setup.entry)) === '.sc' ? 'sc' : (cartridge ?? 'sms');
  for (let name = nameOf(setup); ; name += '-built') {
    const path = join(dirname(setup.entry), `${name}.${extension}`);
    if (!clobbered([path, symbolsPathFor(path)], inputs)) return path;
  }
}

/** The first of `outputs` that is also one of `inputs`. */
export function clobbered(outputs: string[], inputs: string[]): string | undefined {
  const existing = new Map(outputs.map((output) => [identityOf(output), output]));
  existing.delete(undefined);
  const read = new Set(existing.size > 0 ? inputs.map(identityOf) : []);
  return [...existing].find(([identity]) => read.has(identity))?.[1];
}

/** For titles. A root file with a stock name takes that of its folder. */
export function titleOf(romPath: string, entry: string): string {
  const name = stemOf(romPath);
  if (romPath === entry || name.toLowerCase() !== 'main') return name;
  const folder = /^(src|source)$/i.test(basename(dirname(entry))) ? dirname(dirname(entry)) : dirname(entry);
  return basename(folder) || name;
}
