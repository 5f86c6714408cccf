// The plan of a C project that has a Makefile, a shell script or a batch file.
import { fileWarning, hasErrors, type Diagnostic } from '../../../base/diagnostic';
import { UserError } from '../../../base/errors';
import { basename, dirname, extensionOf, isInsideByName, resolveWritten, withoutExtension } from '../../../base/paths';
import { BANK_SIZE } from '../../../symbols/debug-info';
import { splitDefine } from '../../defines';
import { PROJECT_FILE } from '../../project-file';
import { cartridgeFromName } from '../../rom/rom-file';
import { generatedArrays } from '../../scripts/generated-arrays';
import { isMakefile, scriptsIn } from '../../scripts/readers';
import { skippedCallWarnings } from '../../scripts/skipped-calls';
import { TOOL_NAMES } from '../../scripts/tools/tool';
import { bankAssembly } from './asset-banks';
import type { PlanContext, PlanSource } from './c-programs';
import { useOneKit } from './kit-files';
import type { ModuleStep, PlanArgument, PlanFile, SdccPlan } from './plan';
import { readRomOptions } from './rom-options';
import { filesOfPlan } from './run-plan';
import { ScriptCalls, type LinkInput, type ScriptModule, type ScriptProgram } from './script-calls';
import { scriptedPrograms, type ScriptedProgram } from './script-search';

const LINKER_OPTION = /^(-Wl|--no-std-crt0|--nostdlib|--(code|data|stack|xram|idata)-(loc|size))/;
const CALLS_TOOL = new RegExp(TOOL_NAMES.join('|'), 'i');

export const scriptPlans: PlanSource = {
  entriesFor: (context, path, isFolder) => [
    ...new Set(scriptedPrograms(context, path, isFolder).map(({ entry }) => entry)),
  ],
  planFor,
};

/** Of variants: the one for the console and the definitions that are asked for, then the most complete, then the first. */
function choose({ context, entry, request, project, isGameGear }: PlanContext): ScriptedProgram {
  const asked = Object.entries({ ...project?.targetDefines, ...request.defines });
  const scoreOf = ({ program, missing }: ScriptedProgram): number => {
    const own = new Map(program.inputs.flatMap(({ module }) => module?.call.defines.map(splitDefine) ?? []));
    const matches = asked.reduce(
      (sum, [name, value]) => sum + Number(own.has(name)) + Number(`${own.get(name)}` === `${value}`),
      0,
    );
    const isForConsole = (cartridgeFromName(program.rom?.output ?? '') === 'gg') === isGameGear;
    return 1000 * matches + 100 * Number(isForConsole) + Number(!!program.rom) / 2 - missing;
  };
  const variants = scriptedPrograms(context, entry, false).filter((each) => context.disk.isSame(each.entry, entry));
  return variants.reduce((best, each) => (scoreOf(each) > scoreOf(best) ? each : best));
}

/** Scripts such as `assets.bat`, which the author runs by hand before the build. */
function preparingScripts(
  { graph: { disk } }: PlanContext,
  { script, start, root }: ScriptedProgram,
): { script: string; start: string }[] {
  const outline = (path: string, folder: string): ScriptCalls => {
    const calls = new ScriptCalls(disk);
    calls.run.follow(path, folder);
    return calls;
  };
  const folders = [...new Set([dirname(script), start, root])];
  const inner = disk
    .list(root, 'folder', false)
    .filter((path) => /^(assets?|data|gfx|res(ources)?|scripts?)$/i.test(basename(path)));
  const others = [...new Set([...folders, ...inner])]
    .flatMap((folder) => scriptsIn(disk, folder))
    .filter((path) => path !== script && CALLS_TOOL.test(disk.tryReadText(path) ?? ''));
  if (others.length === 0) return [];
  const main = outline(script, start).run;
  const found = others
    .filter((path) => !main.transcript.scripts.has(path))
    .map((path) => ({ script: path, start: dirname(path) === dirname(script) ? start : dirname(path) }))
    .map((each) => ({ ...each, calls: outline(each.script, each.start) }))
    .filter(({ calls }) => calls.programs.length === 0 && [...calls.run.tools].some((tool) => !main.tools.has(tool)));
  const packs = ({ calls: { run } }: (typeof found)[number]): number =>
    Number(run.tools.has('assets2banks') || run.tools.has('folder2c'));
  return found
    .filter((each) => !found.some((other) => other !== each && other.calls.run.transcript.scripts.has(each.script)))
    .sort((a, b) => packs(a) - packs(b));
}

function carryOut(context: PlanContext, chosen: ScriptedProgram): { calls: ScriptCalls; program?: ScriptProgram } {
  const { graph, diagnostics, project } = context;
  const { script, start, index, root } = chosen;
  const calls = new ScriptCalls(graph.disk, graph);
  const { run } = calls;
  run.converts = 'stale';
  for (const each of preparingScripts(context, chosen)) run.follow(each.script, each.start);
  // The build may well do without what those scripts make.
  diagnostics.push(...run.diagnostics.splice(0).map((each): Diagnostic => ({ ...each, severity: 'warning' })));

  const follow = (): string | undefined => {
    calls.programs.length = 0;
    calls.lastWanted = index;
    run.converts = isMakefile(script) ? 'stale' : 'all';
    return run.follow(script, start);
  };
  let reason = follow();
  // A Makefile lists its sources before it has generated any, so its author runs it twice.
  const compiled = calls.programs[index]?.inputs.map(({ module }) => module?.source) ?? [];
  const isLeftOut = ({ path }: PlanFile): boolean => extensionOf(path) === '.c' && !compiled.includes(path);
  const generated = calls.programs[index]?.files ?? [];
  if (!reason && isMakefile(script) && generated.some(isLeftOut) && run.diagnostics.length === 0) {
    // Its `clean` has been followed too.
    for (const { path, data } of generated) run.files.write(path, data);
    reason = follow();
  }

  graph.addInputs([...run.transcript.scripts, ...[...run.files.inputs].filter((path) => !graph.makes(path))]);
  for (const folder of run.files.listedFolders) graph.listedFolders.add(folder);
  diagnostics.push(
    ...run.diagnostics,
    ...skippedCallWarnings(graph, run.files, run.skipped, project ? dirname(project.path) : root),
  );
  const program = calls.programs[index];
  if (reason || !program) {
    const message = `This build script was not followed to its end: ${reason ?? 'it stops before it links'}.`;
    const remedy = `List the files as "sources" in ${PROJECT_FILE}, or run the script in a preLaunchTask.`;
    diagnostics.push({
      ...fileWarning(script, 'script-not-followed', { message, remedy }),
      severity: program ? 'warning' : 'error',
    });
  }
  return { calls, program };
}

function moduleStep(
  { graph, request, project, sdcc }: PlanContext,
  { tool, source, folder, call }: ScriptModule,
  object: string,
): ModuleStep {
  const { disk } = graph;
  const scripted = call.includeDirs.map((name) => disk.find(folder, name, 'folder') ?? resolveWritten(folder, name));
  const includeDirs = [...(request.includeDirs ?? []), ...(project?.includeDirs ?? scripted)];
  const options = call.options.filter(([name]) => !LINKER_OPTION.test(name)).flat();
  if (tool === 'assembler') return { tool, source, object, folder, includeDirs, args: options };
  const defines = {
    ...(project?.defines ?? Object.fromEntries(call.defines.map(splitDefine))),
    ...project?.targetDefines,
    ...request.defines,
  };
  const args: PlanArgument[] = [
    ...Object.entries(defines).map(([name, value]) => `-D${name}${value === null ? '' : `=${value}`}`),
    ...(call.peepFile
      ? ['--peep-file', { file: disk.find(folder, call.peepFile) ?? resolveWritten(folder, call.peepFile) }]
      : []),
    // SDCC 4.2 knows that standard only by its working name.
    ...options.map((arg) => (sdcc.version.startsWith('4.2.') ? arg.replace(/^(--std-(?:sdcc|c))23$/, '$12x') : arg)),
    ...(project?.compilerFlags ?? []),
  ];
  return { tool, source, object, folder, includeDirs, args };
}

/** Adds what makes the input to the plan, and returns its name there. */
function addInput(context: PlanContext, plan: SdccPlan, { path, module, data }: LinkInput): string {
  const { folder } = plan;
  const made = module ? plan.files.find((file) => file.path === module.source)?.data : data;
  const generated = made && generatedArrays.get(made);
  if (!module && !generated) return path;
  // Variants of a Makefile may give two objects one path.
  const object = plan.modules.some((each) => each.object === path)
    ? `${withoutExtension(path)}_${plan.modules.length}.rel`
    : path;
  if (generated) {
    const valueOf = (option: string): string | undefined => module?.call.options.find(([name]) => name === option)?.[1];
    let area = generated.area ?? `_${valueOf('--constseg') ?? valueOf('--codeseg') ?? 'CODE'}`;
    // Older versions of assets2banks put bank 1 after the code, so their scripts give it no address.
    if (/^_BANK[01]$/.test(generated.area ?? '') && plan.link.areas?.[area] === undefined) area = '_CODE';
    const source = `${withoutExtension(object)}.data.s`;
    plan.files.push({ path: source, data: bankAssembly(area, generated.arrays) });
    plan.modules.push({ tool: 'assembler', source, object, folder, includeDirs: [], args: [] });
  } else plan.modules.push(moduleStep(context, module!, object));
  return object;
}

function planFor(context: PlanContext): SdccPlan | undefined {
  const { graph, project, diagnostics } = context;
  const chosen = choose(context);
  const { calls, program } = carryOut(context, chosen);
  if (!program || hasErrors(diagnostics)) return undefined;
  const { call, rom } = program;
  const plan: SdccPlan = {
    folder: project && isInsideByName(chosen.root, dirname(project.path)) ? dirname(project.path) : chosen.root,
    origin: chosen.script,
    files: [...program.files],
    modules: [],
    link: {
      inputs: [],
      args: [
        ...call.options.filter(([name]) => LINKER_OPTION.test(name) || name === '--sdcccall').flat(),
        ...(project?.linkerFlags ?? []),
      ],
      areas: { ...call.areas },
    },
    rom: { tool: rom?.tool ?? 'ihx2sms', output: calls.romPathOf(program) },
  };
  // An object that is named twice is linked once.
  const inputs = program.inputs.filter(
    (each, at, all) => all.findIndex((other) => other === each || (!each.module && other.path === each.path)) === at,
  );
  plan.link.inputs = inputs.map((input) => addInput(context, plan, input));
  // A mode4.json that does not exist yet may be what fixes an error.
  if (!project) graph.addInputs([resolveWritten(plan.folder, PROJECT_FILE)]);
  useOneKit(context, plan);

  const files = filesOfPlan(graph, plan);
  const objects = plan.modules.map(({ object }) => object);
  for (const path of [
    ...plan.modules.map(({ source }) => source),
    ...plan.link.inputs.filter((each) => !objects.includes(each)),
  ]) {
    if (files.find(dirname(path), basename(path))) continue;
    graph.addInputs([path]);
    const name = graph.disk.host.files.shortPath(path, plan.folder);
    throw new UserError(
      `This script needs ${name}, which does not exist, and which no command that Mode 4 knows makes.`,
      {
        code: 'missing-file',
        span: calls.run.placeOf([path], chosen.script),
        remedy: `Add the file, or add a "run" entry that makes it to the "assets" of ${PROJECT_FILE}.`,
      },
    );
  }
  if (rom) {
    const { followsMap, ...options } = readRomOptions(
      rom.args,
      (name) => calls.run.files.read(calls.run.files.pathOf(rom.folder, name)),
      chosen.script,
    );
    graph.addInputs([...calls.run.files.inputs].filter((path) => !graph.makes(path)));
    Object.assign(plan.rom, options);
    if (followsMap) numberBanks(plan);
  }
  return plan;
}

/** With ihx2sms -m, the banks are in the order of their -Wl-b options. Giving each its number does the same. */
function numberBanks({ link: { areas = {} }, rom }: SdccPlan): void {
  const banked = Object.keys(areas).filter((name) => areas[name] === 2 * BANK_SIZE);
  banked.forEach((name, index) => (areas[name] += (2 + index) * 0x10000));
  if (banked.length > 0) rom.tool = 'makesms';
}
