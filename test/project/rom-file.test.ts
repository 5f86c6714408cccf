import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { truncateSync } from 'node:fs';
import fc from 'fast-check';
import { gzipSync, zipSync } from 'fflate';
import { describe, it } from 'mocha';
import { bootableRom, romOf, source, Tree } from './support';

const MB = 1 << 20;
const withCopierHeader = (rom: Uint8Array) => Buffer.concat([Buffer.alloc(512), rom]);

function megaDriveRom(size = 0x20000) {
  const rom = Buffer.alloc(size);
  rom.write('SEGA MEGA DRIVE ', 0x100);
  return rom;
}

/** As a Super Magic Drive stores it. */
function interleaved(rom: Buffer) {
  const block = Buffer.alloc(0x4000);
  rom.subarray(0, 0x4000).forEach((byte, at) => (block[(at >> 1) + (at % 2 ? 0 : 0x2000)] = byte));
  return withCopierHeader(block);
}

/** A zip whose directory understates how much its member unpacks to. */
function lyingZip() {
  const zip = Buffer.from(zipSync({ 'a.sms': new Uint8Array(8 * MB) }));
  zip.writeUInt32LE(0x8000, zip.lastIndexOf('PK\x01\x02') + 24);
  return zip;
}

describe('ROM files', () => {
  const clean = bootableRom();
  const FORMS: [name: string, contents: Uint8Array, rom: Uint8Array, cartridge?: string][] = [
    ['clean.sms', clean, clean, 'sms'],
    ['UPPER CASE.GG', clean, clean, 'gg'],
    ['sc-3000.sc', clean, clean, 'sc'],
    ['plain.bin', clean, clean],
    ['no extension', clean, clean],
    ['copier.sms', withCopierHeader(clean), clean, 'sms'],
    ['copier, no Sega header.sms', withCopierHeader(romOf(0x4000)), romOf(0x4000), 'sms'],
    ['copier, odd size.sms', withCopierHeader(romOf(5000)), romOf(5000), 'sms'],
    ['512 bytes over, but no copier.sms', romOf(0x8200), romOf(0x8200), 'sms'],
    ['one byte.sms', romOf(1), romOf(1), 'sms'],
    ['largest.sms', withCopierHeader(Buffer.alloc(4 * MB, 0xf3)), Buffer.alloc(4 * MB, 0xf3), 'sms'],
    ['deflated.zip', zipSync({ 'Game (E).GG': withCopierHeader(clean), 'readme.txt': Buffer.from('hi') }), clean, 'gg'],
    ['stored.ZIP', zipSync({ 'roms/a.bin': clean }, { level: 0 }), clean],
    ['from macOS.zip', zipSync({ 'a.sms': clean, '__MACOSX/._a.sms': romOf(80), 'font.bin': romOf(80) }), clean, 'sms'],
    ['a zip by another name.sms', zipSync({ 'a.sms': clean }), clean, 'sms'],
  ];
  for (const [name, contents, rom, cartridge] of FORMS) {
    it(`loads ${name}`, async () => {
      const program = await new Tree({ [name]: contents }).program(name);
      assert.ok(Buffer.from(program.rom).equals(rom));
      assert.equal(program.cartridge, cartridge);
    });
  }

  const zip = Buffer.from(zipSync({ 'a.sms': clean }, { level: 0 }));
  const REFUSED: [name: string, contents: Uint8Array | string, expected: RegExp][] = [
    ['empty.sms', '', /is empty/],
    ['empty.asm', ' \n', /is empty/],
    ['over.sms', new Uint8Array(4 * MB + 1), /too large.*4 MB/],
    ['sonic.bin', megaDriveRom(), /Mega Drive/],
    ['sonic.md', megaDriveRom(), /Mega Drive/],
    ['large.bin', megaDriveRom(5 * MB), /Mega Drive/],
    ['sonic.smd', interleaved(megaDriveRom()), /Mega Drive/],
    ['sonic.zip', zipSync({ 'sonic.gen': megaDriveRom() }), /Mega Drive/],
    ['none.zip', zipSync({ 'README.md': Buffer.from('hi') }), /no ROM, only README.md/],
    ['nothing.zip', zipSync({}), /no ROM: it is empty/],
    ['two.zip', zipSync({ 'a.sms': clean, 'b.gg': clean }), /several ROMs: a.sms and b.gg/],
    ['hollow.zip', zipSync({ 'a.sms': new Uint8Array() }), /is empty/],
    ['bomb.zip', zipSync({ 'a.sms': new Uint8Array(5 * MB) }), /Once unzipped, a.sms is too large/],
    ['lying.zip', lyingZip(), /damaged/],
    ['cut.zip', zip.subarray(0, 1000), /damaged or cut short/],
    ['flipped.zip', Buffer.from(zip).fill(0, 500, 510), /damaged/],
    ['fake.zip', clean, /not a zip archive/],
    ['packed.sms', gzipSync(clean), /gzip archive.*Unpack/],
    ['picture.sms', Buffer.concat([Buffer.from('\x89PNG\r\n', 'latin1'), romOf(99)]), /PNG image/],
    ['page.sms', '<html>Not found</html>', /text file, not a ROM/],
    ['binary.asm', clean, /binary file, not assembly/],
    ['notes.txt', 'Remember the milk.', /not assembly source, a link file or a ROM/],
  ];
  for (const [name, contents, expected] of REFUSED) {
    it(`refuses ${name} in one message`, async () => {
      const message = await new Tree({ [name]: contents }).refusal(name);
      assert.ok(message.startsWith(`${name}:1:1: error: `) && !message.includes('\n'), message);
      assert.match(message, expected);
    });
  }

  it('refuses a huge file without reading it', async () => {
    const tree = new Tree({ 'a.sms': '', 'a.asm': 'nop\n'.repeat(9000), 'a.zip': zip });
    for (const name of ['a.sms', 'a.asm', 'a.zip']) {
      truncateSync(tree.path(name), 3000 * MB);
      assert.match(await tree.refusal(name), /too large/);
    }
  });

  it('refuses a missing file and an empty folder', async () => {
    assert.match(await new Tree().refusal('a.sms'), /does not exist/);
    assert.match(await new Tree().refusal('.'), /no program in this folder/);
  });

  (process.platform === 'win32' ? it.skip : it)('refuses pipes and devices without opening them', async () => {
    const tree = new Tree({ 'a.asm': source('.incbin "pipe.sms"') });
    execFileSync('mkfifo', [
      tree.path('pipe.sms'),
      tree.path('pipe.asm'),
      tree.path('Makefile'),
      tree.path('linkfile'),
    ]);
    for (const name of ['pipe.sms', 'pipe.asm', 'a.asm']) assert.match(await tree.refusal(name), /it is a pipe/);
    assert.match(await tree.refusal('.', { program: '/dev/zero' }), /it is a device/);
  });

  it('gives the ROM or a refusal for any damage to a zip', async () => {
    const tree = new Tree();
    const small = Buffer.from(zipSync({ 'a.sms': romOf(60) }));
    const property = fc.asyncProperty(fc.nat(small.length - 1), fc.nat(255), async (at, byte) => {
      tree.write({ 'a.zip': Buffer.from(small).fill(byte, at, at + 1) });
      const { program, diagnostics } = await tree.load('a.zip');
      assert.ok(program ? romOf(60).equals(program.rom) : diagnostics.length === 1);
    });
    await fc.assert(property, { seed: 3, numRuns: 300 });
  });

  it('takes a BIOS in the same forms', async () => {
    const tree = new Tree({ 'a.sms': clean, 'bios.zip': zipSync({ 'bios.sms': romOf(0x2000) }), 'empty.sms': '' });
    assert.ok(romOf(0x2000).equals((await tree.program('a.sms', { bios: tree.path('bios.zip') })).bios!));
    assert.match(await tree.refusal('a.sms', { bios: tree.path('empty.sms') }), /^empty.sms:1:1: error: .*BIOS.*empty/);
  });
});

describe('the boot warning', () => {
  const tree = new Tree({
    'good.sms': bootableRom(),
    'sum.sms': bootableRom().fill(0, 0x7ffa, 0x7ffc),
    'bare.sms': romOf(0x8000),
    'bare.gg': romOf(0x8000),
    'bare.sg': romOf(0x8000),
    'gear.bin': bootableRom(6),
    'bare.asm': source('nop'),
    'tagged.asm': source('nop\n.smstag'),
  });
  const warning = async (name: string, console = {}) => {
    const found = (await tree.load(name, { console })).diagnostics.find(({ code }) => code === 'boot-header');
    return found && `${found.severity}: ${found.message} ${found.remedy}`;
  };

  it('names the cause, with a remedy for source or for a ROM', async () => {
    assert.match((await warning('sum.sms'))!, /^warning: .*checksum \$0000.*header tool/);
    assert.match((await warning('bare.sms', { model: 'sms1' }))!, /TMR SEGA/);
    assert.match((await warning('bare.asm'))!, /Add \.smstag/);
  });

  it('is silent for a sound header and for consoles that do not check', async () => {
    for (const name of ['good.sms', 'tagged.asm', 'bare.gg', 'bare.sg', 'gear.bin'])
      assert.equal(await warning(name), undefined, name);
    for (const console of [{ japanese: true }, { model: 'md' }, { model: 'gg' }, { model: 'sg1000' }]) {
      assert.equal(await warning('bare.sms', console), undefined);
    }
  });
});
