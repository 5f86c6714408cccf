// The plan of a C project that has a mode4.json and no build script.
import { hasErrors } from '../../../base/diagnostic';
import { UserError } from '../../../base/errors';
import { basename, dirname, extensionOf, fileNameOf, join } from '../../../base/paths';
import { decodeText } from '../../../base/text';
import { BANK_SIZE } from '../../../symbols/debug-info';
import type { ProjectContext } from '../../project-context';
import type { ProjectFile } from '../../project-file';
import { isScriptName } from '../../scripts/readers';
import { ASSET_HEADER, packAssets } from './asset-banks';
import type { PlanContext, PlanSource } from './c-programs';
import { hasRomOfOtherBuild } from './c-projects';
import { findKit } from './kit';
import type { ModuleStep, PlanArgument, SdccPlan } from './plan';
import { definesMain, isModuleSource, sourcesOf, withoutComments } from './project-sources';
import { filesOfPlan } from './run-plan';
import { SourceCopies } from './source-copies';

/** `#pragma codeseg BANK3`, `#pragma constseg BANK3`, or in assembly `.area _BANK3`. */
const BANK_CHOICE = /^[ \t]*(?:#[ \t]*pragma[ \t]+(code|const)seg[ \t]+|\.area[ \t]+_)BANK(\d{1,3})\b/gm;

export const projectPlans: PlanSource = { entriesFor, planFor };

function entriesFor(context: ProjectContext, path: string, isFolder: boolean): string[] {
  const { disk } = context;
  const project = context.projectFileFor(isFolder ? path : dirname(path));
  if (!project || (project.entry && extensionOf(project.entry) !== '.c')) return [];
  const folder = dirname(project.path);
  const hasScript = (): boolean =>
    disk.list(folder, 'file').some((file) => isScriptName(file) && /sdcc/i.test(disk.tryReadText(file) ?? ''));
  if (!project.entry && !project.sources && (hasScript() || hasRomOfOtherBuild(disk, folder))) return [];
  const isC = !isFolder && extensionOf(path) === '.c';
  if (project.entry && (!isC || disk.isSame(path, project.entry))) return [project.entry];
  const sources = sourcesOf(disk, project);
  // Another main function is another program: a variant of the game, or a tool for the PC.
  if (isC && definesMain(disk, path)) return disk.isAmong(path, sources) ? [path] : [];
  return project.entry ? [project.entry] : sources.filter((source) => definesMain(disk, source));
}

/** As makesms has it: the bank is above the sixteenth bit. Code is called in slot 1, and data is read in slot 2. */
const bankAddress = (bank: number, isCode: boolean): number => bank * 0x10000 + (isCode ? BANK_SIZE : 2 * BANK_SIZE);

function banksIn(texts: string[]): Map<number, number> {
  const banks = new Map<number, number>();
  for (const [, kind, digits] of texts.flatMap((text) => [...text.matchAll(BANK_CHOICE)])) {
    const bank = Number(digits);
    if (kind === 'code' || !banks.has(bank)) banks.set(bank, bankAddress(bank, kind === 'code' || bank === 1));
  }
  return banks;
}

function ownSources({ graph, entry }: PlanContext, project: ProjectFile): string[] {
  const { disk } = graph;
  const made = graph.outputPaths.filter(isModuleSource);
  const isOther = (path: string): boolean =>
    disk.isSame(path, entry) || disk.isAmong(path, made) || definesMain(disk, path);
  return [entry, ...sourcesOf(disk, project).filter((path) => !isOther(path)), ...made];
}

function planFor(context: PlanContext): SdccPlan | undefined {
  const { graph, request, project, isGameGear, diagnostics, sdcc } = context;
  if (!project) return undefined;
  const { disk } = graph;
  const { libraryFolder } = disk.host.environment;
  const folder = dirname(project.path);
  const sources = ownSources(context, project);
  const ownDirs = [...(request.includeDirs ?? []), ...(project.includeDirs ?? []), folder];
  const stepFor = (source: string, includeDirs = ownDirs, args: PlanArgument[] = []): ModuleStep => {
    const isC = extensionOf(source) === '.c';
    const object = `${source.replace(/\.\w+$/, '')}${isC ? '' : '.s'}.rel`;
    return { tool: isC ? 'compiler' : 'assembler', source, object, folder, includeDirs, args: isC ? args : ['-g'] };
  };

  // The headers count too: one of the project's own may be what includes SMSlib.h.
  const files = filesOfPlan(graph, { files: [] });
  const copies = new SourceCopies(disk.host, files, folder, { folder, includeDirs: ownDirs }, sdcc.includeDirs);
  const read = sources.filter(isModuleSource).flatMap((source) => copies.neededBy(stepFor(source)));
  const texts = [...new Set(read)]
    .map(({ original }) => decodeText(original))
    .filter((text) => /BANK|lib\.h/i.test(text))
    .map(withoutComments);
  const includes = texts.flatMap((text) => [...text.matchAll(/^[ \t]*#[ \t]*include[ \t]*["<]([^">\n]+)/gm)]);
  const uses = (header: string): boolean => includes.some(([, name]) => fileNameOf(name).toLowerCase() === header);

  const banks = banksIn(texts);
  const assets = packAssets(project.assets ?? [], files, folder, new Set(banks.keys()), diagnostics);
  for (const { bank } of assets.banks) banks.set(bank, bankAddress(bank, false));
  if (assets.header && disk.find(folder, ASSET_HEADER) && !graph.makes(assets.header.path))
    throw new UserError(
      `Mode 4 declares the assets in a header ${ASSET_HEADER} of its own, which would hide this file.`,
      { remedy: 'Rename it.', file: disk.find(folder, ASSET_HEADER) },
    );
  if (hasErrors(diagnostics)) return undefined;

  const kit = uses('smslib.h') || uses('psglib.h') ? findKit(context, folder) : undefined;
  const fromKit = (name: string): string => {
    const path = sources.find((source) => basename(source).toLowerCase() === name.toLowerCase()) ?? kit?.find(name);
    if (path) return path;
    throw new UserError(`This copy of devkitSMS has no ${name}.`, {
      code: 'no-devkitsms',
      remedy: 'Use a complete one.',
    });
  };
  const libraries = [
    ...(uses('smslib.h') ? [fromKit(isGameGear ? 'SMSlib_GG.lib' : 'SMSlib.lib')] : []),
    ...(uses('psglib.h') && !sources.some((path) => /^psglib/i.test(basename(path))) ? [fromKit('PSGlib.lib')] : []),
  ];
  const startUp =
    sources.find((path) => /^crt0.*\.(s|rel)$/i.test(basename(path))) ??
    (uses('smslib.h') ? fromKit('crt0_sms.rel') : join(libraryFolder ?? folder, 'mode4', 'crt0.s'));

  const defines = {
    ...(isGameGear && { TARGET_GG: null }),
    ...project.defines,
    ...project.targetDefines,
    ...request.defines,
  };
  const rules = uses('smslib.h') ? kit?.find('peep-rules.txt') : undefined;
  const args: PlanArgument[] = [
    ...Object.entries(defines).map(([name, value]) => `-D${name}${value === null ? '' : `=${value}`}`),
    ...(rules ? ['--peep-file', { file: rules }] : []),
    ...(project.compilerFlags ?? []),
  ];
  const includeDirs = [...ownDirs, ...(kit?.includeDirs ?? []), ...(libraryFolder ? [libraryFolder] : [])];
  const isLibrary = (path: string): boolean => extensionOf(path) === '.lib';
  const all = [...new Set([startUp, ...sources, ...assets.banks.map(({ source }) => source.path), ...libraries])];
  const steps = new Map(all.filter(isModuleSource).map((source) => [source, stepFor(source, includeDirs, args)]));
  return {
    folder,
    origin: project.path,
    files: [...(assets.header ? [assets.header] : []), ...assets.banks.map(({ source }) => source)],
    modules: [...steps.values()],
    link: {
      inputs: [...all.filter((path) => !isLibrary(path)), ...all.filter(isLibrary)].map(
        (path) => steps.get(path)?.object ?? path,
      ),
      args: ['--no-std-crt0', '--data-loc', '0xC000', ...(project.linkerFlags ?? [])],
      areas: Object.fromEntries([...banks].map(([bank, address]) => [`_BANK${bank}`, address])),
    },
    rom: { tool: 'makesms', addHeader: isGameGear ? 'gg' : 'sms' },
  };
}
