// Puts the outputs of a C project's assets into banks, and declares them in a header, with the names of assets2banks.
import type { Diagnostic } from '../../../base/diagnostic';
import { orUndefined } from '../../../base/errors';
import { plural } from '../../../base/format';
import { basename, extensionOf, join, writtenPath } from '../../../base/paths';
import { encodeUtf8 } from '../../../base/text';
import type { Emission, Label } from '../../../symbols/debug-data';
import { BANK_SIZE } from '../../../symbols/debug-info';
import type { DeclaredAsset } from '../../assets/asset-kind';
import type { StepFiles } from '../../build/step';
import type { PlanFile } from './plan';

export const ASSET_HEADER = 'assets.h';

const FIRST_BANK = 2;
const BYTES_PER_LINE = 32;
/** What a tool makes for the compiler, or for another asset. */
const NOT_DATA = /\.([chs]|rel|lib|png|bmp|ase|aseprite|tm[xj]|ts[xj]|json|vg[mz])$/i;

interface NamedData {
  /** In C. */
  name: string;
  data: Uint8Array;
}

/** For `sdasz80`, which takes a bank of data in a few milliseconds. The compiler would take a second. */
export function bankAssembly(area: string, arrays: NamedData[]): Uint8Array {
  const linesOf = ({ name, data }: NamedData): string[] => [
    `_${name}::`,
    ...Array.from({ length: Math.ceil(data.length / BYTES_PER_LINE) }, (_, line) => {
      return `\t.db ${data.subarray(line * BYTES_PER_LINE, (line + 1) * BYTES_PER_LINE).join()}`;
    }),
  ];
  return encodeUtf8([`\t.area ${area}`, ...arrays.flatMap(linesOf), ''].join('\n'));
}

const arrayNameOfOutput = (path: string): string => basename(path).replace(/\W/g, '_').replace(/^\d/, 'asset_$&');

const sizeOf = (arrays: NamedData[]): number => arrays.reduce((sum, { data }) => sum + data.length, 0);

/** The outputs of one asset stay in one bank if they fit, so that one bank switch serves them all. */
function groupsOf(assets: DeclaredAsset[], files: StepFiles, diagnostics: Diagnostic[]): NamedData[][] {
  const owners = new Map<string, string>();
  return assets.flatMap(({ outputFiles, span }) => {
    const report = (severity: Diagnostic['severity'], message: string, remedy: string): [] => {
      diagnostics.push({ severity, code: 'bad-art-output', message, remedy, span });
      return [];
    };
    const arrays = outputFiles.flatMap(({ path }): NamedData | [] => {
      if (NOT_DATA.test(path)) return [];
      const [file, name, data] = [basename(path), arrayNameOfOutput(path), files.read(path)];
      if (['.inc', '.asm'].includes(extensionOf(path)))
        return report(
          'warning',
          `${file} is text for WLA-DX, so a program in C does not get it.`,
          'End its name in .bin, or in .h for definitions.',
        );
      if (owners.has(name))
        return report(
          'error',
          `${file} and ${owners.get(name)} would both be called ${name} in C.`,
          'Rename one of them.',
        );
      owners.set(name, file);
      if (data.length <= BANK_SIZE) return { name, data };
      return report(
        'error',
        `${file} has ${plural(data.length, 'byte')}, and a bank holds 16,384.`,
        'Compress it, or split its source.',
      );
    });
    return sizeOf(arrays) <= BANK_SIZE ? [arrays].filter(({ length }) => length > 0) : arrays.map((array) => [array]);
  });
}

/** Where the linker put each output, so that the debugger can lead from its bytes to the asset. */
export function assetEmissions(assets: DeclaredAsset[], files: StepFiles, labels: Label[]): Emission[] {
  return assets.flatMap(({ outputFiles, span: { file, line } }) =>
    outputFiles.flatMap(({ path }): Emission | [] => {
      const { romOffset, address = 0 } =
        labels.find(({ name }) => name.replace(/^_/, '') === arrayNameOfOutput(path)) ?? {};
      const size = orUndefined(() => files.read(path).length);
      return romOffset !== undefined && size
        ? { kind: 'data', romOffset, address, size, file, line, binary: { path, skip: 0 } }
        : [];
    }),
  );
}

/** How a program in C reaches an asset's outputs. */
export function includeLinesInC(outputs: { path: string }[]): string {
  const names = outputs.flatMap(({ path }) => (NOT_DATA.test(path) ? [] : arrayNameOfOutput(path)));
  return [`#include "${ASSET_HEADER}"`, ...names.map((name) => `// ${name}, ${name}_size, ${name}_bank`), ''].join(
    '\n',
  );
}

export interface AssetBanks {
  /** Absent if there are no assets. */
  header?: PlanFile;
  banks: { bank: number; source: PlanFile }[];
}

/** `taken` has the banks that the program's own files use. */
export function packAssets(
  assets: DeclaredAsset[],
  files: StepFiles,
  folder: string,
  taken: Set<number>,
  diagnostics: Diagnostic[],
): AssetBanks {
  if (assets.length === 0) return { banks: [] };
  const banks = new Map<number, NamedData[]>();
  // In the order of the list, and not by size: then a small edit seldom moves an asset, which would compile all again.
  for (const group of groupsOf(assets, files, diagnostics)) {
    let bank = FIRST_BANK;
    while (taken.has(bank) || sizeOf(banks.get(bank) ?? []) + sizeOf(group) > BANK_SIZE) bank++;
    banks.set(bank, [...(banks.get(bank) ?? []), ...group]);
  }
  const definitions = assets.flatMap(({ outputFiles }) => outputFiles.filter(({ path }) => extensionOf(path) === '.h'));
  const lines = [
    '// Made by Mode 4 from the "assets" of mode4.json.',
    '#pragma once',
    ...definitions.map(({ path }) => `#include "${writtenPath(folder, path)}"`),
    ...[...banks].flatMap(([bank, arrays]) =>
      arrays.flatMap(({ name, data }) => [
        `extern const unsigned char ${name}[${data.length || ''}];`,
        `#define ${name}_size ${data.length}`,
        `#define ${name}_bank ${bank}`,
      ]),
    ),
  ];
  return {
    header: { path: join(folder, ASSET_HEADER), data: encodeUtf8(`${lines.join('\n')}\n`) },
    banks: [...banks].map(([bank, arrays]) => {
      const source = { path: join(folder, `assets.bank${bank}.s`), data: bankAssembly(`_BANK${bank}`, arrays) };
      return { bank, source };
    }),
  };
}
