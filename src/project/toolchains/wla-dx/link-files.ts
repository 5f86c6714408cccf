import { basename, dirname, extensionOf, foldName, resolveWritten, stemOf } from '../../../base/paths';
import { decodeText, looksLikeText } from '../../../base/text';
import type { Disk } from '../../disk';
import { SOURCE_EXTENSIONS } from './outline';

/** As much of a link file as finding a program needs. The assembler reads it in full. */
export interface LinkOutline {
  /** Objects and libraries, as written. */
  objects: string[];
  /** It names one object and says nothing else, so it adds nothing to that object's source. */
  plain: boolean;
}

const MAX_SIZE = 1 << 20;
/** In characters. The first group must start within them. */
const START_LENGTH = 8192;
const LINK_EXTENSIONS = ['', '.lnk', '.lk', '.lkr', '.ld', '.ini', '.txt', '.cfg', '.prj'];
/** Files that may share a source file's name, but are not source. */
const BUILD_PRODUCTS = /\.(o|obj|lib|l|d|lst|sym|map|link|lnk|sms|gg|sg|sc|bin|sav|md|json|bak|sh|bat|cmd|mk)$/i;

/** Whether a file is worth opening to see if it is a link file. */
export const mayBeLinkFile = (path: string): boolean =>
  !basename(path).startsWith('.') && (/link/i.test(basename(path)) || LINK_EXTENSIONS.includes(extensionOf(path)));

export const sameObjectName = (a: string, b: string): boolean =>
  a.replace(/[\\/]+/g, '/') === b.replace(/[\\/]+/g, '/');

const startsWithGroup = (text: string): boolean => /^(?:\s|;.*\n)*\[\w+\]/.test(text.slice(0, START_LENGTH));

export function outlineLink(text: string): LinkOutline | undefined {
  if (!startsWithGroup(text) || !/\[(objects|libraries)\]/i.test(text)) return undefined;
  const objects: string[] = [];
  let group = '';
  let items = 0;
  for (const written of text.split('\n')) {
    const line = written.replace(/^((?:"[^"]*"|[^";])*);.*/, '$1').trim();
    if (line.startsWith('[')) group = line.toLowerCase();
    if (line === '' || line.startsWith('[')) continue;
    items++;
    const name = /"([^"]*)"$/.exec(line)?.[1];
    if (group === '[objects]') objects.push(name ?? line);
    else if (group === '[libraries]') objects.push(name ?? line.split(/\s/).at(-1)!);
  }
  return { objects, plain: items === 1 };
}

export function readLinkOutline(disk: Disk, path: string): LinkOutline | undefined {
  const bytes = disk.tryRead(path, MAX_SIZE);
  // This is asked of source too, which is too long to decode for nothing.
  if (!bytes || !startsWithGroup(decodeText(bytes.subarray(0, 4 * START_LENGTH)))) return undefined;
  return outlineLink(decodeText(bytes));
}

/** The source file `X.*` in the very folder where the object `X.o` would be. */
export function sourceBeside(disk: Disk, folder: string, objectName: string): string | undefined {
  const path = resolveWritten(folder, objectName);
  const place = disk.find(folder, dirname(path), 'folder');
  const stem = stemOf(path);
  const rank = (file: string): number => {
    const known = SOURCE_EXTENSIONS.indexOf(extensionOf(file));
    return (known < 0 ? SOURCE_EXTENSIONS.length : known) * 2 + (stemOf(file) === stem ? 0 : 1);
  };
  const isSource = (file: string): boolean => {
    if (SOURCE_EXTENSIONS.includes(extensionOf(file))) return true;
    const bytes = BUILD_PRODUCTS.test(file) || extensionOf(file) === '' ? undefined : disk.tryRead(file);
    return !!bytes && looksLikeText(bytes) && !readLinkOutline(disk, file);
  };
  // `X.asm.o` comes from `X.asm`.
  const named = (file: string): boolean =>
    [stemOf(file), basename(file)].some((name) => foldName(name) === foldName(stem));
  return (place ? disk.list(place, 'file') : [])
    .filter(named)
    .sort((a, b) => rank(a) - rank(b))
    .find(isSource);
}

/** The same, but objects are often put in a folder of their own, so it also looks in `folder` and two levels down. */
export function findSource(disk: Disk, folder: string, objectName: string): string | undefined {
  const direct = sourceBeside(disk, folder, objectName);
  if (direct) return direct;
  const parts = objectName.split(/[\\/]/);
  const below = (place: string): string[] => disk.list(place, 'folder').filter(isWorthSearching).slice(0, 50);
  const places = [folder, ...below(folder)];
  for (const level of [places, places.slice(1).flatMap(below).slice(0, 200)]) {
    for (let dropped = 0; dropped < parts.length; dropped++) {
      for (const place of level) {
        const source = sourceBeside(disk, place, parts.slice(dropped).join('/'));
        if (source) return source;
      }
    }
  }
  return undefined;
}

export const isWorthSearching = (folder: string): boolean => !/^(\.|node_modules$|__pycache__$)/.test(basename(folder));
