// The expected files were written by WLA-DX 10.8a.
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { describe, it } from 'mocha';
import { assemble } from '../../src/asm/assemble';
import { DATE, DISK, errorsOf, symbolText } from './support';

const CASES = join(__dirname, 'cases');
const ERRORS = join(__dirname, 'errors');

function buildFolder(folder: string) {
  const optionsFile = join(folder, 'options.json');
  const options = existsSync(optionsFile) ? JSON.parse(readFileSync(optionsFile, 'utf8')) : {};
  return assemble({
    entry: join(folder, existsSync(join(folder, 'linkfile')) ? 'linkfile' : 'main.asm'),
    files: DISK,
    workingDirectory: folder,
    defines: options.defines,
    includeDirs: options.includeDirs?.map((name: string) => join(folder, name)),
    date: options.date ? new Date(`${options.date}T12:00:00Z`) : DATE,
    discardUnused: options.discardUnusedSections,
  });
}

/** The lines of one group, sorted. WLA-DX also makes labels of the SDSC strings and of a byte order mark. */
function group(text: string, name: string): string[] {
  const body = text.split(`[${name}]\n`)[1]?.split(/^\[/m)[0] ?? '';
  return body
    .split('\n')
    .filter((line) => !/^$|\*WLA_SDSC|\ufeff/.test(line))
    .sort();
}

describe('the reference cases', () => {
  for (const name of readdirSync(CASES)) {
    const folder = join(CASES, name);

    it(`${name} gives the ROM and the symbols of WLA-DX`, () => {
      const assembly = buildFolder(folder);
      assert.deepEqual(errorsOf(assembly), []);
      const expected = readFileSync(join(folder, 'expected.sms'));
      assert.equal(assembly.rom.length, expected.length);
      assert.equal(
        expected.findIndex((byte, at) => byte !== assembly.rom[at]),
        -1,
        'the first byte that differs',
      );

      const ours = symbolText(assembly, { nameOf: (path) => relative(folder, path), read: DISK.read });
      const theirs = readFileSync(join(folder, 'expected.sym'), 'utf8');
      for (const part of ['labels', 'sections', 'ramsections', 'breakpoints', 'symbols', 'rom checksum']) {
        assert.deepEqual(group(ours, part), group(theirs, part), part);
      }
      const definitions = new Set(group(ours, 'definitions'));
      assert.deepEqual(
        // In source-text, the label that WLA-DX makes of a byte order mark cuts this one short.
        group(theirs, 'definitions').filter((line) => !definitions.has(line) && !line.endsWith('_sizeof_Crlf')),
        [],
      );
    });
  }
});

describe('the reference errors', () => {
  for (const { name, file, line, mentions } of JSON.parse(readFileSync(join(ERRORS, 'expected.json'), 'utf8'))) {
    it(`${name} is one error, at its line, with a remedy`, () => {
      const folder = join(ERRORS, name);
      const errors = errorsOf(buildFolder(folder));
      const places = errors.map(({ span }) => `${relative(folder, span.file).replaceAll(sep, '/')}:${span.line}`);
      assert.deepEqual(places, [`${file}:${line}`]);
      assert.ok(errors[0].message.includes(mentions), errors[0].message);
      assert.match(errors[0].remedy ?? '', /^[A-Z].+[.?]$/);
    });
  }
});
