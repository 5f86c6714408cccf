import { basename, dirname, extensionOf, join, resolve, stemOf, withoutExtension } from '../base/paths';
import { readHeader, RegionCode } from '../core/cartridge/header';
import type { CartridgeKind, Model } from '../core/config';
import { FileSet } from '../host/file-map';
import type { Host } from '../host/host';
import { checksumOf, romNamedBy } from '../host/output/own-files';
import { cartridgeFromName, isRomName } from './rom/rom-file';
import type { BuildSetup } from './project-context';

const MAX_FILE_SIZE = 16 << 20;

/** `game.sym`; or `game.gg.sym`, once `game.sym` has been found to belong to `game.sms`. */
export function symbolsPathFor(host: Host, romPath: string): string {
  const [shared, own] = [`${withoutExtension(romPath)}.sym`, `${romPath}.sym`];
  if (romNamedBy(host.files, own)?.isOwn) return own;
  const siblings = ['.sms', '.gg', '.sg', '.sc', '.bin', '.rom']
    .filter((extension) => extension !== extensionOf(romPath))
    .map((extension) => withoutExtension(romPath) + extension)
    .filter((path) => host.files.exists(path));
  const described = siblings.length > 0 ? romNamedBy(host.files, shared)?.checksum : undefined;
  const isDescribed = (path: string): boolean => {
    const rom = host.files.tryRead(path, MAX_FILE_SIZE);
    return !!rom && checksumOf(host.codecs, rom) === described;
  };
  // A sibling that is only a copy of this ROM does not own the symbols.
  return described && siblings.some(isDescribed) && !isDescribed(romPath) ? own : shared;
}

export const CARTRIDGE_FOR: Partial<Record<Model, CartridgeKind>> = { gg: 'gg', sg1000: 'sg' };

export function cartridgeFromHeader(rom: Uint8Array): CartridgeKind | undefined {
  const region = readHeader(rom)?.region ?? 0;
  return region >= RegionCode.GameGearJapan && region <= RegionCode.GameGearInternational ? 'gg' : undefined;
}

const outputOf = ({ entry, roots, project }: BuildSetup): string | undefined =>
  !project?.entry || [entry, ...roots].includes(project.entry) ? project?.output : undefined;

/**
 * The console that a project is for, where it says so. Names come first, so that `game.sms.asm` on the model `gg` is a
 * Master System game in a Game Gear. The header comes last, as WLA-DX marks every ROM for the Master System by default.
 */
export function cartridgeOf(setup: BuildSetup, rom: Uint8Array, model: Model | undefined): CartridgeKind | undefined {
  // A target for another console overrides the names that the top level goes by.
  const { project, entry, recipe } = setup;
  const own = project?.targetModel && `rom.${CARTRIDGE_FOR[project.targetModel] ?? 'sms'}`;
  const names = [outputOf(setup), own, withoutExtension(entry), recipe?.output];
  const named = names.map((name) => name && cartridgeFromName(name)).find(Boolean);
  return named || (model && CARTRIDGE_FOR[model]) || cartridgeFromHeader(rom);
}

/** The name `linkfile` means nothing, so such a program is named after its script's ROM or its first object. */
function nameOf({ entry, linked, roots, recipe }: BuildSetup): string {
  const isNameless = linked ? /^link(er|file)?$/i.test(stemOf(entry)) : roots.length > 1;
  const stem = stemOf((isNameless ? (recipe?.output?.replaceAll('\\', '/') ?? roots[0]) : undefined) ?? entry);
  return isRomName(stem) ? stemOf(stem) : stem;
}

/** Beside the entry, under its name and that of any target, but never over a file that the build reads. */
export function defaultRomPath(
  host: Host,
  setup: BuildSetup,
  cartridge: CartridgeKind | undefined,
  inputs: string[],
): string {
  const stated = outputOf(setup);
  if (stated) return stated;
  const extension = extensionOf(withoutExtension(setup.entry)) === '.sc' ? 'sc' : (cartridge ?? 'sms');
  const suffix = setup.project?.target === undefined ? '' : `-${setup.project.target}`;
  for (let name = nameOf(setup) + suffix; ; name += '-built') {
    const path = join(dirname(setup.entry), `${name}.${extension}`);
    if (!isAmong(host, path, inputs) && !isAmong(host, `${withoutExtension(path)}.sym`, inputs)) return path;
  }
}

/** `output` is what the user asked for, if anything. It may be a folder. */
export function requestedRomPath(host: Host, usualPath: string, output: string | undefined): string {
  if (output === undefined) return usualPath;
  const isFolder = /[\\/]$/.test(output) || host.files.kindOf(output) === 'folder';
  return isFolder ? join(resolve(output), basename(usualPath)) : resolve(output);
}

/** Source files are not looked up, as a program may have thousands. */
const isAmong = (host: Host, path: string, inputs: string[]): boolean =>
  host.files.exists(path) &&
  new FileSet(
    inputs.filter((input) => !/\.(asm|inc)$/i.test(input)),
    host.files.keyOf,
  ).has(path);

/**
 * A disassembly keeps the original ROM under the source's name, and its script links to another. A build then does the
 * same. Saves stay with `usualPath`.
 */
export function pathThatKeepsOriginal(host: Host, setup: BuildSetup, usualPath: string, inputs: string[]): string {
  const { script, outputPath } = setup.recipe ?? {};
  if (!script || !outputPath || outputOf(setup) || setup.project?.target || !host.files.exists(usualPath))
    return usualPath;
  if (host.files.isSame(outputPath, usualPath) || isAmong(host, outputPath, inputs)) return usualPath;
  return comparesWith(host, script, usualPath) || !host.outputs.isOwn({ kind: 'rom', path: usualPath })
    ? outputPath
    : usualPath;
}

function comparesWith(host: Host, script: string, romPath: string): boolean {
  const lines = host.files.tryReadText(script, MAX_FILE_SIZE)?.toLowerCase().split('\n') ?? [];
  const name = basename(romPath).toLowerCase();
  return lines.some((line) => /\b(cmp|comp|diff|fc)\b/.test(line) && line.split(/[\s"'\\/]/).includes(name));
}

/** For titles. A root file named main, built as main or as game, takes the name of its folder. */
export function titleOf(romPath: string, entry: string, target?: string): string {
  const name = stemOf(romPath);
  if (target !== undefined && name.toLowerCase() === `main-${target}`) return `${titleOf('main.sms', entry)}-${target}`;
  const isPlain = /^main$/i.test(name) || (/^game$/i.test(name) && /^main$/i.test(stemOf(entry)));
  if (romPath === entry || !isPlain) return name;
  const folder = /^(src|source)$/i.test(basename(dirname(entry))) ? dirname(dirname(entry)) : dirname(entry);
  return basename(folder) || name;
}
