// devkitSMS's assets2banks and folder2c, which turn a folder of files into arrays of C.
import { assetData } from '../../../assets/banks/bank-data';
import { badSetting, plainAsset, readBankSettings, type BankFileSettings } from '../../../assets/banks/bank-settings';
import { packBanks, type BankArray, type BankOptions } from '../../../assets/banks/pack-banks';
import type { Problem } from '../../../assets/pictures/problem';
import { basename, foldName } from '../../../base/paths';
import { decodeText, encodeUtf8 } from '../../../base/text';
import { BANK_SIZE } from '../../../symbols/debug-info';
import { readInput } from '../../assets/conversion';
import { generatedArrays } from '../generated-arrays';
import type { ScriptFile } from '../script-files';
import { badCall, unsupported, type Tool, type ToolContext } from './tool';

const SETTINGS_FILE = 'assets2banks.cfg';
const VALUES_PER_LINE = 16;

/** The real tools change only spaces, dots and round brackets, so a file with any other sign gave no name that C can use. */
const arrayNameOf = (name: string): string => name.replace(/\W/g, '_').replace(/^\d/, '_$&');

const declarator = ({ name, data, isWords }: BankArray): string =>
  `const unsigned ${isWords ? 'int' : 'char'} ${name}[${(isWords ? data.length >> 1 : data.length) || ''}]`;

const declarations = (arrays: BankArray[], bank?: number): string[] =>
  arrays.flatMap((array) => [
    `extern ${declarator(array)};`,
    `#define ${array.name}_size ${array.data.length}`,
    ...(bank === undefined ? [] : [`#define ${array.name}_bank ${bank}`]),
  ]);

const textFile = (path: string, lines: string[]): ScriptFile => ({ path, data: encodeUtf8(`${lines.join('\n')}\n`) });

function cFile(path: string, arrays: BankArray[]): ScriptFile {
  const lines = arrays.flatMap((array) => {
    const { data, isWords } = array;
    const values = isWords
      ? new Uint16Array(data.length >> 1).map((_, at) => data[2 * at] | (data[2 * at + 1] << 8))
      : data;
    const rows = Array.from({ length: Math.ceil(values.length / VALUES_PER_LINE) }, (_, row) =>
      values.subarray(row * VALUES_PER_LINE, (row + 1) * VALUES_PER_LINE).join(),
    );
    return [`${declarator(array)} = {`, rows.join(',\n') || '0', '};'];
  });
  const file = textFile(path, lines);
  generatedArrays.set(file.data, { arrays });
  return file;
}

/** It stands for an object, which is assembled when the program is linked. */
function objectFile(path: string, arrays: BankArray[], bank: number): ScriptFile {
  const data = new Uint8Array();
  generatedArrays.set(data, { arrays, area: `_BANK${bank}` });
  return { path, data };
}

/** File managers leave hidden files of their own. */
function filesIn({ files, findFolder }: ToolContext, name: string): { place: string; paths: string[] } {
  const place = findFolder(name);
  return { place, paths: files.list(place).filter((path) => !/^(\.|thumbs\.db$|desktop\.ini$)/i.test(basename(path))) };
}

const noFiles = (name: string): Error =>
  badCall(`The folder ${name} does not exist, or has no files.`, 'Check its path.');

export const folder2c: Tool = (args, context) => {
  const { files, folder } = context;
  const [name, stem, bank] = args.filter((arg) => arg !== '-v');
  if (stem === undefined || !/^[1-9]\d*$/.test(bank ?? '1'))
    throw badCall('It takes a folder, a name for its outputs, and perhaps a bank number.');
  const { paths } = filesIn(context, name);
  const [source, header] = ['c', 'h'].map((extension) => files.pathOf(folder, `${stem}.${extension}`));
  return {
    inputs: paths,
    outputs: [source, header],
    run() {
      if (paths.length === 0) throw noFiles(name);
      const arrays = paths.map((path) => ({
        name: arrayNameOf(basename(path)),
        data: readInput(files, path, 'asset'),
      }));
      return {
        files: [cFile(source, arrays), textFile(header, declarations(arrays, bank ? Number(bank) : undefined))],
      };
    },
  };
};

interface Options extends BankOptions {
  firstBank: number;
  compiles: boolean;
  header?: string;
  excluded: string[];
}

function readOptions(args: string[]): Options {
  const options: Options = { firstBank: 2, bankSize: BANK_SIZE, allowsSplitting: false, compiles: false, excluded: [] };
  for (const arg of args) {
    const [, name, value] = /^([^=]*)(?:=(.*))?$/s.exec(arg)!;
    const [first, second] = /^\d{1,7}(,\d{1,7})?$/.test(value ?? '') ? value.split(',').map(Number) : [];
    if (name === '--compile') options.compiles = true;
    else if (name === '--allowsplitting') options.allowsSplitting = true;
    else if (name === '--singleheader') options.header = value || 'assets2banks.h';
    else if (name === '--exclude') options.excluded.push(foldName(value ?? ''));
    else if (!['--firstbank', '--bank1size', '--banksize'].includes(name)) throw unsupported(`the option ${arg}`);
    else if (first === undefined || (first < 2 && name === '--banksize'))
      throw badCall(`${name} needs a number, as in ${name}=${name === '--firstbank' ? 2 : BANK_SIZE}.`);
    else if (name === '--banksize') options.bankSize = first;
    else [options.firstBank, options.firstSize] = name === '--firstbank' ? [first, second] : [1, first];
  }
  return options;
}

export const assets2banks: Tool = ([name, ...args], context) => {
  const { files, folder } = context;
  if (name === undefined) throw badCall('It takes a folder of assets.');
  const options = readOptions(args);
  const { place, paths } = filesIn(context, name);
  const problems: Problem[] = [];
  const warn = (message: string, remedy: string): void =>
    void problems.push({ severity: 'warning', code: 'bad-asset', message, remedy });

  function arrayOf(asset: BankFileSettings): BankArray {
    const path = files.find(place, asset.file);
    if (!path)
      throw badSetting(asset.span, `There is no asset ${asset.file} in ${name}.`, 'Add the file, or remove its line.');
    const data = assetData(asset, readInput(files, path, 'asset'), warn);
    return { name: arrayNameOf(asset.alias ?? asset.file), data, isWords: asset.isWords };
  }

  function run(): ScriptFile[] {
    const settings = files.find(place, SETTINGS_FILE);
    const listed = settings ? readBankSettings(decodeText(readInput(files, settings, 'settings')), settings) : [];
    const taken = new Set([SETTINGS_FILE, ...options.excluded, ...listed.flat().map(({ file }) => foldName(file))]);
    const others = paths.map((path) => basename(path)).filter((file) => !taken.has(foldName(file)));
    const groups = [...listed, ...others.map((file) => [plainAsset(file)])];
    if (groups.length === 0) throw noFiles(name);
    const banks = packBanks(
      groups.map((group) => group.filter(({ isIgnored }) => !isIgnored).map(arrayOf)),
      options,
    );

    const pathOf = (index: number, extension: string): string =>
      files.pathOf(folder, `bank${options.firstBank + index}.${extension}`);
    const headers = banks.map((arrays, index) => declarations(arrays, options.firstBank + index));
    return [
      ...banks.map((arrays, index) =>
        options.compiles
          ? objectFile(pathOf(index, 'rel'), arrays, options.firstBank + index)
          : cFile(pathOf(index, 'c'), arrays),
      ),
      ...(options.header
        ? [textFile(files.pathOf(folder, options.header), headers.flat())]
        : headers.map((lines, index) => textFile(pathOf(index, 'h'), lines))),
    ];
  }
  return { inputs: paths, outputs: [], run: () => ({ files: run(), problems }) };
};
