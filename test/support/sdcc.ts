import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { before } from 'mocha';
import { findSdcc } from '../../scripts/setup/sdcc.mjs';
import { Tree } from '../project/support';

export type Built = Record<string, Buffer>;

/** Skips the tests of a `describe` where SDCC cannot be installed, which `npm test` then says. Linux's CI must have it. */
export function needsSdcc() {
  before(function () {
    if (findSdcc()) return;
    assert.ok(!(process.env.CI && process.platform === 'linux'), 'SDCC is not installed.');
    this.skip();
  });
}

function filesIn(folder: string): Built {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  const files = names.filter((name) => statSync(join(folder, name)).isFile());
  return Object.fromEntries(files.map((name) => [name.replaceAll('\\', '/'), readFileSync(join(folder, name))]));
}

export const GAME = filesIn(join(__dirname, 'c'));

/** As devkitSMS's tools do it. Each further record at $8000 with no bank above it begins the next bank. */
function romFromHex(text: string) {
  const rom = Buffer.alloc(0x10000);
  let [upper, nextBank] = [0, 1];
  for (const line of text.trim().split('\n')) {
    const record = Buffer.from(line.trim().slice(1), 'hex');
    const [address, kind, data] = [record.readUInt16BE(1), record[3], record.subarray(4, -1)];
    if (kind === 4) upper = data.readUInt16BE(0);
    if (kind !== 0) continue;
    if (upper === 0 && address === 0x8000) nextBank++;
    const bank = upper || (address >= 0x8000 ? nextBank : address >> 14);
    rom.set(data, bank * 0x4000 + (address % 0x4000));
  }
  rom.write('TMR SEGA', 0x7ff0);
  rom.writeUInt16LE(rom.subarray(0, 0x7ff0).reduce((sum, byte) => sum + byte, 0) & 0xffff, 0x7ffa);
  rom[0x7fff] = 0x4c;
  return rom;
}

interface Recipe {
  /** With crt0.s and library.s. A file `bankN.c` goes in that bank. */
  sources?: Record<string, string | Buffer>;
  flags?: string[];
  /** Default: as for makesms, with code at $4000 and data at $8000. */
  bankAddress?: (bank: number) => number;
  assemblerFlags?: string[];
}

const builds = new Map<string, Built>();

/** Compiles and links with the real SDCC. Gives the sources, `game.sms`, and all else that the tools leave. */
export function buildC({ sources = GAME, flags = ['--debug'], bankAddress, assemblerFlags = [] }: Recipe = {}): Built {
  const key = JSON.stringify([sources, flags, `${bankAddress}`, assemblerFlags]);
  if (builds.has(key)) return builds.get(key)!;
  const files = { 'crt0.s': GAME['crt0.s'], 'library.s': GAME['library.s'], ...sources };
  const tree = new Tree(files);
  const sdcc = findSdcc()!;
  const run = (program: string, ...args: string[]) => execFileSync(program, args, { cwd: tree.root, stdio: 'pipe' });
  const banks: string[] = [];
  const objects = Object.entries(files).flatMap(([name, text]) => {
    const object = basename(name)
      .replace(/ /g, '_')
      .replace(/\.[cs]$/, '.rel');
    const bank = Number(/^bank(\d)\.c$/.exec(name)?.[1]);
    const isCode = text.includes('__banked');
    const address = bankAddress?.(bank) ?? bank * 0x10000 + (isCode ? 0x4000 : 0x8000);
    if (bank) banks.push(`-Wl-b_BANK${bank}=0x${address.toString(16)}`);
    const segment = bank ? [isCode ? '--codeseg' : '--constseg', `BANK${bank}`] : [];
    if (name.endsWith('.c')) run(sdcc, '-c', '-mz80', ...flags, ...segment, '-o', object, name);
    else if (name.endsWith('.s')) run(join(dirname(sdcc), 'sdasz80'), '-g', ...assemblerFlags, '-o', object, name);
    return object.endsWith('.rel') ? object : [];
  });
  run(sdcc, '-o', 'game.ihx', '-mz80', ...flags, '--no-std-crt0', '--data-loc', '0xC000', ...banks, ...objects);
  const built = { ...filesIn(tree.root), 'game.sms': romFromHex(readFileSync(tree.path('game.ihx'), 'utf8')) };
  builds.set(key, built);
  return built;
}

export const without = (files: Built, pattern: RegExp): Built =>
  Object.fromEntries(Object.entries(files).filter(([name]) => !pattern.test(name)));

/** The number of the first line that holds a text. */
export function lineOf(file: string | Buffer, text: string) {
  const index = file
    .toString()
    .split('\n')
    .findIndex((line) => line.includes(text));
  assert.ok(index >= 0, `no line holds ${text}`);
  return index + 1;
}
