// Writes compile_commands.json, from which clangd and the C/C++ extension learn the headers and SDCC's keywords.
import { equalBytes } from '../../../base/equal';
import { attempt } from '../../../base/errors';
import { extensionOf, isInsideByName, join, relative } from '../../../base/paths';
import { encodeUtf8 } from '../../../base/text';
import type { BuildGraph } from '../../build/build-graph';
import type { Sdcc } from './compiler';
import type { SdccPlan } from './plan';

/** SDCC's keywords, as standard C. */
const KEYWORDS = [
  '__sfr=volatile unsigned char',
  '__at(address)=',
  '__banked=',
  '__nonbanked=',
  '__critical=',
  '__naked=',
  '__reentrant=',
  '__smallc=',
  '__sdcccall(version)=',
  '__z88dk_fastcall=',
  '__z88dk_callee=',
  '__z88dk_params_offset(bytes)=',
  '__z88dk_shortcall(...)=',
  '__preserves_regs(...)=',
  '__interrupt(...)=',
];

/** A target with a 16-bit int, as SDCC has. The first flag marks the file as Mode 4's own. */
const CLANG = [
  'clang',
  '-D__MODE4__',
  '--target=msp430',
  '-std=gnu11',
  '-ffreestanding',
  '-funsigned-char',
  '-nostdinc',
];
const QUIET = ['-Wno-main-return-type', '-Wno-unknown-pragmas', '-Wno-incompatible-library-redeclaration'];

function predefined({ version }: Sdcc): string[] {
  const [major, minor, patch] = version.split(/\D+/);
  const numbers = [`__SDCC_VERSION_MAJOR=${major}`, `__SDCC_VERSION_MINOR=${minor}`, `__SDCC_VERSION_PATCH=${patch}`];
  return [
    `__SDCC=${major}_${minor}_${patch}`,
    ...numbers,
    '__SDCC_z80',
    '__SDCCCALL=1',
    '__SDCC_STACK_AUTO',
    '__SDCC_CHAR_UNSIGNED',
  ];
}

/** Generated headers go to `scratch`. A compile_commands.json that another tool made is left alone. */
export function writeCompileCommands(graph: BuildGraph, plan: SdccPlan, sdcc: Sdcc, scratch: string): void {
  const { host } = graph.disk;
  const { folder } = plan;
  const generatedPath = (path: string): string => join(scratch, 'generated', relative(folder, path));
  const headers = [...graph.generatedFiles, ...plan.files].filter(
    ({ path }) => extensionOf(path) === '.h' && isInsideByName(path, folder),
  );
  for (const { path, data } of headers)
    if (!equalBytes(host.scratch.read(generatedPath(path)), data)) host.scratch.write(generatedPath(path), data);

  const generated = new Set(plan.files.map(({ path }) => path));
  const modules = plan.modules.filter(({ tool, source }) => tool === 'compiler' && !generated.has(source));
  const commands = modules.map(({ source, includeDirs, args }) => {
    const own =
      headers.length > 0 ? [join(source, '..'), ...includeDirs].filter((path) => isInsideByName(path, folder)) : [];
    const flags = [
      ...[...predefined(sdcc), ...KEYWORDS].map((definition) => `-D${definition}`),
      ...args.filter((arg) => typeof arg === 'string' && /^-[DU]./.test(arg)),
      ...[...new Set([...own.map(generatedPath), ...includeDirs])].map((path) => `-I${path}`),
      ...sdcc.includeDirs.flatMap((path) => ['-isystem', path]),
    ];
    return JSON.stringify({ arguments: [...CLANG, ...QUIET, ...flags, '-c', source], directory: folder, file: source });
  });
  const path = join(folder, 'compile_commands.json');
  const data = encodeUtf8(`[\n${commands.join(',\n')}\n]\n`);
  if (commands.length > 0 && !equalBytes(host.files.tryRead(path), data))
    attempt(() => host.outputs.write([{ kind: 'compile commands', path, data, reproducible: true }], []));
}
