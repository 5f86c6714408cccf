// Carries out a plan: compiles what has changed, links, and makes the ROM and its debug information.
import { fileError, hasErrors, startOf, type Diagnostic } from '../../../base/diagnostic';
import { attempt, UserError } from '../../../base/errors';
import { addTo, getOrCreate } from '../../../base/lists';
import { basename, extensionOf, fileNameOf, foldName, resolveWritten, stemOf } from '../../../base/paths';
import { decodeText, encodeUtf8 } from '../../../base/text';
import { checksumOf } from '../../../host/output/own-files';
import type { DebugData, SourceFile } from '../../../symbols/debug-data';
import { parseCdb } from '../../../symbols/sdcc/cdb';
import { parseIntelHex, parseNoi, parseSdccMap, type Area } from '../../../symbols/sdcc/linker-files';
import { debugDataFromSdcc } from '../../../symbols/sdcc/sdcc-data';
import type { BuildGraph } from '../../build/build-graph';
import { digestOf } from '../../build/run-record';
import type { StepFiles, StepResult } from '../../build/step';
import { sourceNameKey } from '../../rom/source-finder';
import type { Sdcc } from './compiler';
import { makeRom } from './make-rom';
import type { ModuleStep, SdccPlan } from './plan';
import { safeName, SourceCopies, type SourceCopy } from './source-copies';
import { overflowDiagnostics, spaceReport } from './space';
import { linkDiagnostics, moduleDiagnostics, hasOnlyWarnings, type BuiltModule } from './tool-messages';
import { ToolRunner, type ToolJob, type ToolResult } from './tool-runner';

/** The linker deletes the object that has the program's name, so it is in a folder of its own. */
const PROGRAM = 'link/program';
const LINKER_FILES = ['ihx', 'map', 'noi', 'cdb'];

export interface LinkedProgram {
  rom: Uint8Array;
  /** These two are worked out on first use. */
  debug(): DebugData;
  usage(): string;
  /** What goes beside the ROM, by extension. */
  symbolFiles: Record<string, Uint8Array>;
}

export interface PlanResult {
  diagnostics: Diagnostic[];
  /** Absent after an error. */
  linked?: LinkedProgram;
}

/** The plan's own files, then the outputs of the graph's steps, then the disk. */
export function filesOfPlan(graph: BuildGraph, { files }: Pick<SdccPlan, 'files'>): StepFiles {
  const below = graph.filesBefore();
  const own = new Map(files.map((file) => [foldName(file.path), file]));
  return {
    find: (folder, name) => own.get(foldName(resolveWritten(folder, name)))?.path ?? below.find(folder, name),
    read: (path) => own.get(foldName(path))?.data ?? below.read(path),
  };
}

/** `folder` is a working folder that the caller has to itself. */
export async function runPlan(
  graph: BuildGraph,
  plan: SdccPlan,
  sdcc: Sdcc,
  folder: string,
  date: Date,
): Promise<PlanResult> {
  const { diagnostics, linked } = await new PlanRun(graph, plan, sdcc, folder).run(date);
  const generated = new Set(plan.files.map(({ path }) => path));
  const seen = new Set<string>();
  const shown = diagnostics.flatMap((diagnostic) => {
    // A header's warning comes from each module that includes it.
    const key = JSON.stringify(diagnostic);
    if (seen.has(key)) return [];
    seen.add(key);
    const { file, line } = diagnostic.span;
    const message = `In the generated ${basename(file)}, line ${line}: ${diagnostic.message}`;
    return generated.has(file) ? { ...diagnostic, message, span: startOf(plan.origin) } : diagnostic;
  });
  return { diagnostics: shown, linked };
}

type PreparedModule = Omit<BuiltModule, 'result'> & { job: ToolJob };

class PlanRun {
  private readonly files: StepFiles;
  private readonly runner: ToolRunner;
  private readonly generated: Set<string>;
  /** By the name of their folder. */
  private readonly trees = new Map<string, SourceCopies>();
  private readonly stems = new Set<string>();

  constructor(
    private readonly graph: BuildGraph,
    private readonly plan: SdccPlan,
    private readonly sdcc: Sdcc,
    folder: string,
  ) {
    this.files = filesOfPlan(graph, plan);
    this.runner = new ToolRunner(graph.disk.host, folder, graph.control);
    this.generated = new Set(plan.files.map(({ path }) => path));
  }

  async run(date: Date): Promise<PlanResult> {
    const { plan, runner } = this;
    const prepared = plan.modules.map((step) => this.prepare(step));
    // The largest is likely to take longest, so it starts first.
    const bySize = prepared.toSorted((a, b) => b.copies[0].original.length - a.copies[0].original.length);
    const results = await runner.runAll(bySize.map(({ job }) => job));
    const modules = prepared.map((module): BuiltModule => {
      const result = results[bySize.indexOf(module)];
      return { ...module, result, object: result.files[0], listing: result.files[1] };
    });
    const diagnostics = modules.flatMap(moduleDiagnostics);
    if (hasErrors(diagnostics)) return { diagnostics };

    const result = await runner.runLast(this.linkJob(modules));
    diagnostics.push(...linkDiagnostics(result, modules, plan.origin));
    if (hasErrors(diagnostics)) return { diagnostics };
    const sources = modules.map(({ copies, result }) => [
      copies.map(({ path, digest }) => path + digest),
      result.digests,
    ]);
    const made = await this.graph.add({
      name: 'make-rom',
      inputs: [],
      outputs: [],
      settings: [result.digests, sources, plan.rom, plan.origin, date.toISOString().slice(0, 10)],
      run: () => this.finish(result, modules, date),
    });
    return { diagnostics: diagnostics.concat(made.diagnostics), linked: made.linked };
  }

  private watch(paths: string[]): void {
    this.graph.addInputs(paths.filter((path) => !this.generated.has(path) && !this.graph.makes(path)));
  }

  private read(path: string, noun: string): Uint8Array {
    this.watch([path]);
    const bytes = attempt(() => this.files.read(path));
    if (!(bytes instanceof UserError)) return bytes;
    const name = this.graph.disk.host.files.shortPath(path, this.plan.folder);
    throw new UserError(`Cannot read the ${noun} ${name}: ${bytes.reason}.`, {
      code: 'missing-file',
      remedy: 'Check its path.',
    });
  }

  private uniqueStem(path: string): string {
    const plain = stemOf(path).replace(/\W/g, '_');
    let stem = plain;
    for (let number = 2; this.stems.has(foldName(stem)); number++) stem = `${plain}_${number}`;
    this.stems.add(foldName(stem));
    return stem;
  }

  private prepare(step: ModuleStep): PreparedModule {
    const { plan, sdcc, runner, files } = this;
    const { host } = this.graph.disk;
    const { tool, source, folder, includeDirs } = step;
    const cwd = `source-${checksumOf(host.codecs, encodeUtf8([folder, ...includeDirs].join('\0')))}`;
    const tree = getOrCreate(this.trees, cwd, () => new SourceCopies(host, files, plan.folder, step, sdcc.includeDirs));
    this.read(source, 'source file');
    for (const arg of step.args) if (typeof arg !== 'string') this.read(arg.file, 'file');
    const copies = tree.neededBy(step);
    this.watch(copies.map(({ path }) => path));

    const stem = this.uniqueStem(step.object);
    const own = step.args.map((arg) => (typeof arg === 'string' ? arg : tree.fileName(arg.file)));
    const ending = ['-o', `../objects/${stem}.rel`, copies[0].name];
    const folders = includeDirs.map((each) => `-I${tree.folderName(each)}`);
    const isC = tool === 'compiler';
    const job: ToolJob = {
      title: `${isC ? 'Compiling' : 'Assembling'} ${basename(source)}`,
      program: isC ? sdcc.compiler : sdcc.assembler,
      args: isC
        ? ['-c', '-mz80', '--debug', ...folders, ...own, ...ending]
        : [...(this.generated.has(source) ? [] : ['-y']), ...own, ...ending],
      cwd,
      inputs: [sdcc.version, copies.map(({ name, digest }) => `${name} ${digest}`)],
      outputs: (isC ? ['rel', 'asm', 'adb'] : ['rel']).map((extension) => `objects/${stem}.${extension}`),
      prepare: () => copies.forEach((copy) => runner.write(`${cwd}/${copy.name}`, copy.contents)),
    };
    return { step, stem, copies, job };
  }

  private linkJob(modules: BuiltModule[]): ToolJob {
    const { plan, sdcc, runner } = this;
    const { host } = this.graph.disk;
    const built = new Map(modules.map((module) => [foldName(module.step.object), module]));
    const inputs = plan.link.inputs.map((path, index) => {
      const module = built.get(foldName(path));
      if (module)
        return { name: `objects/${module.stem}.rel`, data: module.object!, digest: module.result.digests.join() };
      const data = this.read(path, extensionOf(path) === '.lib' ? 'library' : 'object');
      const name = `given/${index}/${safeName(stemOf(path))}${extensionOf(path)}`;
      return { name, data, digest: digestOf(host, data), isGiven: true };
    });
    const areas = Object.entries(plan.link.areas ?? {});
    const texts = areas.length > 0 ? inputs.map(({ data }) => decodeText(data)) : [];
    const placed = areas.filter(([name]) => texts.some((text) => text.includes(`\nA ${name} `)));
    const addresses = placed.map(([name, address]) => `-Wl-b${name}=0x${address.toString(16)}`);
    return {
      title: 'Linking',
      program: sdcc.compiler,
      args: [
        '-mz80',
        '--debug',
        '-o',
        `${PROGRAM}.ihx`,
        ...addresses,
        ...plan.link.args,
        ...inputs.map(({ name }) => name),
      ],
      cwd: '.',
      inputs: [sdcc.version, inputs.map(({ digest }) => digest)],
      outputs: LINKER_FILES.map((extension) => `${PROGRAM}.${extension}`),
      prepare: () => inputs.forEach(({ name, data, isGiven }) => isGiven && runner.write(name, () => data)),
      hasSucceeded: ({ exitCode, output }) => exitCode === 0 || hasOnlyWarnings(output),
    };
  }

  private finish({ files }: ToolResult, modules: BuiltModule[], date: Date): PlanResult & StepResult {
    const { plan } = this;
    const [hex, mapFile = new Uint8Array(), noi = new Uint8Array(), cdb = new Uint8Array()] = files;
    const map = parseSdccMap(decodeText(mapFile)) ?? [];
    const diagnostics = overflowDiagnostics(map, plan);
    if (hasErrors(diagnostics)) return { diagnostics };
    const made = attempt(() => makeRom(parseIntelHex(decodeText(hex!)), plan.rom, date));
    if (made instanceof UserError) return { diagnostics: [fileError(plan.origin, 'bad-rom', made.diagnostic)] };
    let debug: DebugData | undefined;
    let usage: string | undefined;
    const sources = modules.map(({ stem, listing, copies }) => ({
      stem,
      listing,
      copies: copies.filter(({ path }) => !this.generated.has(path)),
    }));
    const linked: LinkedProgram = {
      rom: made.rom,
      debug: () => (debug ??= debugDataOf(made.rom, { cdb, noi, map }, sources)),
      usage: () => (usage ??= spaceReport(map, made)),
      // With ihx2sms, only the map says which bank a symbol is in.
      symbolFiles: { cdb, noi, ...(plan.rom.tool === 'ihx2sms' && { map: mapFile }) },
    };
    return { diagnostics, linked };
  }
}

/** The sources are known exactly, with the text that was compiled. */
function debugDataOf(
  rom: Uint8Array,
  { cdb, noi, map }: { cdb: Uint8Array; noi: Uint8Array; map: Area[] },
  modules: Pick<BuiltModule, 'stem' | 'listing' | 'copies'>[],
): DebugData {
  const byName = new Map<string, Pick<SourceCopy, 'path' | 'original'>[]>();
  const copies = new Map(modules.flatMap((module) => module.copies.map((copy) => [copy.path, copy])));
  for (const copy of copies.values()) addTo(byName, sourceNameKey(fileNameOf(copy.name)), copy);
  for (const { stem, listing } of modules)
    if (listing) addTo(byName, sourceNameKey(`${stem}.asm`), { path: `${stem}.asm`, original: listing });
  const read = new Map<object, SourceFile>();
  const find = (name: string): SourceFile[] =>
    (byName.get(sourceNameKey(fileNameOf(name))) ?? []).map((copy) =>
      getOrCreate(read, copy, () => ({ path: copy.path, lines: decodeText(copy.original).split('\n') })),
    );
  const files = { cdb: parseCdb(decodeText(cdb)), noi: parseNoi(decodeText(noi))?.symbols, map };
  const missingLines = [{ reason: 'No code of the program comes from this file.' }];
  return { ...debugDataFromSdcc(files, rom, find).data, missingLines };
}
