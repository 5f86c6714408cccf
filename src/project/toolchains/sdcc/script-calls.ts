// Follows a script's calls of SDCC, from each source to the ROM that it goes into.
import {
  basename,
  dirname,
  extensionOf,
  fileNameOf,
  resolveWritten,
  stemOf,
  withoutExtension,
} from '../../../base/paths';
import type { BuildGraph } from '../../build/build-graph';
import type { Disk } from '../../disk';
import { cartridgeFromName } from '../../rom/rom-file';
import type { ScriptFile } from '../../scripts/script-files';
import { ScriptRun } from '../../scripts/script-run';
import type { OtherCall } from '../../scripts/transcript';
import { isKitFile, isOldObject } from './kit-names';
import { readSdccCall, type SdccCall } from './sdcc-arguments';

export interface ScriptModule {
  tool: 'compiler' | 'assembler';
  /** It may be missing. */
  source: string;
  folder: string;
  call: SdccCall;
}

/** An object or a library, as the linker was given it. */
export interface LinkInput {
  /** Where it is, or else where it was expected. */
  path: string;
  isFound: boolean;
  module?: ScriptModule;
  /** If the script made or copied it in another way. */
  data?: Uint8Array;
}

export interface ScriptProgram {
  folder: string;
  call: SdccCall;
  inputs: LinkInput[];
  /** What the script had made whenever it ran SDCC. */
  files: ScriptFile[];
  /** The call that makes the ROM. */
  rom?: { tool: 'makesms' | 'ihx2sms'; args: string[]; folder: string; output: string };
}

/** Programs that only lay the records out at their addresses, which makesms does too. */
const ROM_TOOL = /^(makesms|ihx2sms|makebin|hex2bin|(sd)?objcopy)$/;

export class ScriptCalls {
  readonly run: ScriptRun;
  readonly programs: ScriptProgram[] = [];
  /** Nothing is converted once this program, counted from 0, has been linked. */
  lastWanted = Infinity;
  /** What SDCC would make is an empty file here, and is known by its bytes object. */
  private readonly objects = new Map<Uint8Array, LinkInput[]>();
  private readonly linked = new Map<Uint8Array, ScriptProgram>();
  private readonly seen = new Map<string, ScriptFile>();

  constructor(disk: Disk, graph?: BuildGraph) {
    this.run = new ScriptRun(disk, graph, {
      onCall: (name, call) => this.take(name.replace(/^sdcc-(?=sd)/, ''), call),
    });
  }

  /** Where the script leaves a program's ROM, if it moves it. */
  romPathOf(program: ScriptProgram): string | undefined {
    const paths = this.run.files.all.filter(
      ({ path, data }) => cartridgeFromName(path) && this.linked.get(data) === program,
    );
    return paths[0]?.path ?? program.rom?.output;
  }

  private take(name: string, { words: [, ...args], folder }: OtherCall): boolean {
    if (/^sdcc[-\d.]*$/.test(name)) this.sdcc(readSdccCall(args), folder);
    else if (/^sdas-?z80$/.test(name)) return this.assemble(args, folder);
    else if (name === 'sdar')
      this.archive(
        args.filter((arg) => extensionOf(arg) !== ''),
        folder,
      );
    else if (ROM_TOOL.test(name)) this.makeRom(name, args, folder);
    else return false;
    return true;
  }

  private make(path: string): Uint8Array {
    const data = new Uint8Array();
    this.run.files.write(path, data);
    return data;
  }

  private madeAt(path: string): Uint8Array | undefined {
    return this.run.files.isMade(path) ? this.run.files.read(path) : undefined;
  }

  private noteFiles(): void {
    const { files, transcript } = this.run;
    transcript.spend(files.all.length);
    for (const file of files.all)
      if (!this.objects.has(file.data) && !this.linked.has(file.data)) this.seen.set(file.path, file);
  }

  private sdcc(call: SdccCall, folder: string): void {
    // Objects link whatever the processor is said to be.
    if (call.action === 'none' || (!call.isZ80 && call.sources.length > 0)) return;
    this.noteFiles();
    const { files } = this.run;
    const outputFor = (first: string, extension: string): string => {
      const name = stemOf(fileNameOf(first)) + extension;
      const { output = './' } = call;
      return resolveWritten(folder, /[\\/]$/.test(output) ? output + name : output);
    };
    const compiled = call.sources.map((name): LinkInput => {
      const module: ScriptModule = { tool: 'compiler', source: files.pathOf(folder, name), folder, call };
      return { path: `${withoutExtension(outputFor(name, '.rel'))}.rel`, isFound: true, module };
    });
    if (call.action !== 'link') {
      const extension = call.action === 'compile' ? '.rel' : '.asm';
      return compiled.forEach((input, at) =>
        this.objects.set(this.make(outputFor(call.sources[at], extension)), [input]),
      );
    }
    if (compiled.length + call.inputs.length === 0) return;
    const given = call.inputs.flatMap((name) => this.inputsFor(name, folder, call.libraryDirs));
    const isStartUp = ({ path }: LinkInput): boolean => /^crt0/i.test(basename(path));
    const inputs =
      compiled.length > 0
        ? [...given.filter(isStartUp), ...compiled, ...given.filter((each) => !isStartUp(each))]
        : given;
    const program = { folder, call, inputs, files: [...this.seen.values()] };
    if (this.programs.push(program) > this.lastWanted) this.run.converts = 'none';
    this.linked.set(this.make(outputFor(call.sources[0] ?? call.inputs[0], '.ihx')), program);
  }

  private inputsFor(name: string, folder: string, libraryDirs: string[]): LinkInput[] {
    const { files } = this.run;
    const folders = [
      folder,
      ...(extensionOf(name) === '.lib' ? libraryDirs.map((each) => resolveWritten(folder, each)) : []),
    ];
    const found = folders.map((each) => files.find(each, name)).find(Boolean);
    const data = found === undefined ? undefined : this.madeAt(found);
    const path = found ?? resolveWritten(folder, name);
    // Another script would compile one that is missing. One from before SDCC 4.2 takes its arguments from the stack.
    const isUsable = (): boolean => !!found && (!!data || isKitFile(found) || !isOldObject(this.run.readText(found)));
    const source =
      extensionOf(name) !== '.rel' || isUsable() ? undefined : files.find(dirname(path), `${stemOf(path)}.c`);
    const module: ScriptModule | undefined = source
      ? { tool: 'compiler', source, folder, call: readSdccCall([]) }
      : undefined;
    return (data && this.objects.get(data)) ?? [{ path, isFound: !!(found ?? source), data, module }];
  }

  /** `-o OBJECT SOURCE`, or `-o SOURCE` for an object beside it. Several sources for one object are not followed. */
  private assemble(args: string[], folder: string): boolean {
    const { files } = this.run;
    const call = readSdccCall(args.filter((arg) => /^-I./.test(arg)));
    const names = args.filter((arg) => !arg.startsWith('-'));
    if (names.length === 0 || names.length > 2) return false;
    this.noteFiles();
    const source = files.pathOf(folder, names.at(-1)!);
    const path =
      names.length > 1 && extensionOf(names[0])
        ? resolveWritten(folder, names[0])
        : `${withoutExtension(resolveWritten(folder, names[0]))}.rel`;
    // The other letters choose listings.
    call.options = [...'gaz']
      .filter((letter) => args.some((arg) => /^-[a-z]+$/.test(arg) && arg.includes(letter)))
      .map((letter) => [`-${letter}`]);
    const listing = this.madeAt(source);
    const compiled = listing && this.objects.get(listing);
    this.objects.set(
      this.make(path),
      compiled ?? [{ path, isFound: true, module: { tool: 'assembler', source, folder, call } }],
    );
    return true;
  }

  /** The members of a library that the script makes are all linked. */
  private archive([library, ...members]: string[], folder: string): void {
    if (library === undefined) return;
    const path = resolveWritten(folder, library);
    const earlier = this.objects.get(this.madeAt(path) ?? new Uint8Array()) ?? [];
    this.objects.set(this.make(path), [...earlier, ...members.flatMap((name) => this.inputsFor(name, folder, []))]);
  }

  private makeRom(name: string, args: string[], folder: string): void {
    const programAt = (arg: string): ScriptProgram | undefined =>
      this.linked.get(this.madeAt(resolveWritten(folder, arg)) ?? new Uint8Array());
    const hex = args.find(programAt);
    const program = hex === undefined ? undefined : programAt(hex);
    if (!program || program.rom) return;
    const isKits = name === 'makesms' || name === 'ihx2sms';
    const named = isKits ? args.at(-1) : args.find(cartridgeFromName);
    if (named === undefined || named === hex) return;
    const output = this.run.files.pathOf(folder, named);
    program.rom = {
      tool: name === 'ihx2sms' ? name : 'makesms',
      args: isKits ? args.slice(0, -2) : [],
      folder,
      output,
    };
    this.linked.set(this.make(output), program);
  }
}
