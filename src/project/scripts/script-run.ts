// Follows a build script, and carries out its file commands and its calls of the tools that are built in. All stays in memory.
import type { Diagnostic, Span } from '../../base/diagnostic';
import { attempt, orUndefined, UserError } from '../../base/errors';
import { basename, dirname, fileNameOf } from '../../base/paths';
import { decodeText, encodeUtf8 } from '../../base/text';
import type { BuildGraph } from '../build/build-graph';
import type { Disk } from '../disk';
import { FileCommands } from './file-commands';
import { isMakefile, isScriptName, readerFor } from './readers';
import { ScriptFiles } from './script-files';
import { isOlder } from './stale-files';
import type * as Tools from './tools';
import { toolNamed, UNSUPPORTED_CALL, type ToolJob, type ToolName } from './tools/tool';
import { ScriptTooComplex, Transcript, Work, type MakeRule, type OtherCall, type ScriptEffects } from './transcript';

const INTERPRETER = /^(python[\d.]*|py|mono|dotnet|sh|bash|env|cmd|\/c|start|\/wait)$/;
/** Commands that make nothing that a program is built from. */
const NO_EFFECT =
  /^(echo|rem|pause|cls|clear|title|color|path|setlocal|endlocal|chcp|timeout|sleep|read|choice|shift|set|unset|trap|umask|exit|return|true|:|rmdir|rd|touch|chmod|attrib|dir|where|uname|date|cmp|fc|diff|grep|findstr|wc|stat|md5sum|sha\d+sum|mode4)$/;

/** A call that was not carried out. */
export interface SkippedCall {
  call: OtherCall;
  span: Span;
  rule?: MakeRule;
  /** For a tool that is built in: the option or format that it lacks, and its files if they are known. */
  lacks?: string;
  job?: ToolJob;
}

export interface ScriptHooks {
  /** Offered each call first, with the program's name in small letters and without `.exe`. True if it took it. */
  onCall?(name: string, call: OtherCall): boolean;
  /** For an assembler's script, which may delete what it has converted once the program is built. */
  keepsFiles?: boolean;
}

const commandName = (word: string): string =>
  fileNameOf(word)
    .toLowerCase()
    .replace(/\.(exe|py|dll)$/, '');

export class ScriptRun implements ScriptEffects {
  readonly files: ScriptFiles;
  readonly transcript: Transcript;
  readonly diagnostics: Diagnostic[] = [];
  readonly skipped: SkippedCall[] = [];
  /** Those that the script calls, whether or not they ran. */
  readonly tools = new Set<ToolName>();
  /** The outputs that a tool failed to make, and why. */
  readonly failures = new Map<string, Diagnostic>();
  /** `all` converts at each call, as a batch file does. `stale` leaves alone the outputs that are up to date. */
  converts: 'all' | 'stale' | 'none' = 'none';
  /** For each file that a tool made, the files on disk and the scripts that it comes from. */
  private readonly origins = new Map<Uint8Array, string[]>();
  private readonly commands: FileCommands;

  /** With a graph, the outputs of its steps count as files, and no tool makes them again. */
  constructor(
    private readonly disk: Disk,
    private readonly graph?: BuildGraph,
    private readonly hooks: ScriptHooks = {},
  ) {
    const madeIn = (folder: string): string[] => graph?.outputPaths.filter((path) => dirname(path) === folder) ?? [];
    const below = graph?.filesBefore() ?? disk;
    this.files = new ScriptFiles(below, (folder) => [...new Set([...disk.list(folder, 'file'), ...madeIn(folder)])]);
    this.transcript = new Transcript(disk, Work.MaxForScript, this);
    this.commands = new FileCommands(this.transcript, this.files);
  }

  /** `folder` is where the script starts. Returns why it could not be followed to its end, as a clause. */
  follow(script: string, folder: string, args?: string[]): string | undefined {
    try {
      readerFor(this.transcript, script, folder, args).follow(this.transcript.read(script));
      return undefined;
    } catch (error) {
      if (!(error instanceof ScriptTooComplex || error instanceof RangeError)) throw error;
      return (error instanceof ScriptTooComplex ? error : new ScriptTooComplex()).message;
    }
  }

  find(folder: string, name: string): string | undefined {
    return this.files.find(folder, name);
  }

  list(folder: string): string[] {
    return this.files.list(folder);
  }

  readText(path: string): string {
    return decodeText(orUndefined(() => this.files.read(path)) ?? new Uint8Array());
  }

  /** A project may not put the environment's secrets in a message or a file unless it is trusted. */
  variable(name: string): string | undefined {
    const { environment, processes } = this.disk.host;
    return processes.refusal ? undefined : environment.variable(name);
  }

  write(path: string, text: string, append: boolean): void {
    const before = append && this.files.isMade(path) ? [this.files.read(path)] : [];
    // Text that is added to a file on disk would be there once more for each time that the script has run.
    if (append && before.length === 0 && this.files.find(dirname(path), basename(path))) return;
    this.commands.writeJoined(path, [...before, encodeUtf8(text)]);
  }

  run(given: OtherCall, appends: boolean): void {
    const start = given.words.findIndex(
      (word) => !INTERPRETER.test(word.toLowerCase()) && !INTERPRETER.test(commandName(word)),
    );
    if (start < 0) return;
    const call = { ...given, words: given.words.slice(start) };
    const name = commandName(call.words[0]);
    const tool = toolNamed(name);
    if (this.hooks.onCall?.(name, call) || NO_EFFECT.test(name)) return;
    if (tool) this.runTool(tool, call);
    else if (this.commands.run(name, call, appends, this.hooks.keepsFiles ?? false) || this.followInner(name, call))
      return;
    else if (this.converts !== 'none') this.skip(given);
  }

  /** Of a file that the script has made. None unless a tool made it. */
  sourcesOf(path: string): string[] {
    return this.origins.get(this.files.read(path)) ?? [];
  }

  /** The line of a script that has most of the words. Calls are not traced to lines, since one may come from several. */
  placeOf(words: string[], script?: string): Span {
    const scripts = script ? [script] : [...this.transcript.scripts];
    let best = { score: 0, span: { file: scripts[0], line: 1, column: 1, endColumn: 1 } };
    const names = words.map(fileNameOf).filter((name) => name.length > 2);
    for (const file of scripts) {
      for (const [index, text] of (this.disk.tryReadText(file) ?? '').split('\n').entries()) {
        if (/^[\s@]*(#|::|rem\b|echo\b)/i.test(text)) continue;
        const score = names.reduce((sum, name, at) => sum + (text.includes(name) ? (at === 0 ? 2 : 1) : 0), 0);
        const column = text.search(/\S|$/) + 1;
        if (score > best.score) best = { score, span: { file, line: index + 1, column, endColumn: text.length + 1 } };
      }
    }
    return best.span;
  }

  private skip(call: OtherCall, more?: Pick<SkippedCall, 'lacks' | 'job'>): void {
    const placeOf = (): Span => this.placeOf(call.words);
    this.skipped.push({
      call,
      rule: this.transcript.currentRule,
      ...more,
      get span() {
        return placeOf();
      },
    });
  }

  /** A call of `make`, or of another of the project's scripts. */
  private followInner(name: string, { words: [program, ...args], folder }: OtherCall): boolean {
    const { disk, transcript } = this;
    const isMake = /^(g|mingw32-)?make$/.test(name);
    const takeOption = (option: string): string | undefined => {
      const at = isMake ? args.findIndex((arg) => arg.startsWith(option)) : -1;
      return at < 0
        ? undefined
        : args
            .splice(at, args[at] === option ? 2 : 1)
            .join('')
            .slice(option.length);
    };
    const start = transcript.changeFolder(folder, takeOption('-C') ?? '.');
    const file = takeOption('-f');
    const names = isMake ? [file ?? 'Makefile', 'GNUmakefile'] : [program, `${program}.bat`, `${program}.cmd`];
    const script = names.map((each) => disk.find(start, each)).find(Boolean);
    if (!script || (!isMake && (!isScriptName(script) || isMakefile(script)))) return false;
    transcript.step(() => readerFor(transcript, script, start, args).follow(transcript.include(start, script)));
    return true;
  }

  private runTool(name: ToolName, call: OtherCall): void {
    const { disk, files, graph } = this;
    this.tools.add(name);
    if (this.converts === 'none') return;
    // eslint-disable-next-line @typescript-eslint/no-require-imports, no-restricted-globals -- It would slow the start of every build.
    const { TOOLS } = require('./tools') as typeof Tools;
    const { folder, words } = call;
    const findFolder = (written: string): string => this.transcript.changeFolder(folder, written);
    const job = attempt(() => TOOLS[name](words.slice(1), { host: disk.host, files, folder, findFolder }));
    if (job instanceof UserError) return this.fail(call, job.diagnostic);
    if (
      job.outputs.length > 0 &&
      (job.outputs.every((path) => graph?.makes(path)) || this.isUpToDate(job, job.outputs))
    )
      return;

    const result = attempt(() => job.run());
    if (result instanceof UserError) return this.fail(call, result.diagnostic, job);
    const error = result.problems?.find(({ severity }) => severity === 'error');
    if (error) return this.fail(call, error, job);
    if (
      this.isUpToDate(
        job,
        result.files.map(({ path }) => path),
      )
    )
      return;
    const sources = job.inputs.flatMap((path) => (files.isMade(path) ? this.sourcesOf(path) : path));
    for (const { path, data } of result.files) {
      this.origins.set(data, [...new Set([...sources, ...this.transcript.scripts])]);
      if (!graph?.makes(path)) files.write(path, data);
    }
    for (const { severity, code, message, remedy } of result.problems ?? [])
      this.diagnostics.push({ severity, code, message, remedy, span: this.placeOf(words) });
  }

  /** Adds the inputs to those to watch. */
  private isUpToDate({ inputs }: ToolJob, outputs: string[]): boolean {
    const { disk, files, graph } = this;
    const isNew = (path: string): boolean => files.isMade(path) || !!graph?.makes(path);
    for (const path of inputs) if (!isNew(path)) files.inputs.add(path);
    if (this.converts === 'all' || [...inputs, ...outputs].some(isNew)) return false;
    const sources = [...inputs, ...this.transcript.scripts];
    return outputs.every(
      (path) => disk.host.files.exists(path) && !sources.some((source) => isOlder(disk, path, source)),
    );
  }

  private fail(call: OtherCall, { code, message, remedy, span }: UserError['diagnostic'], job?: ToolJob): void {
    if (code === UNSUPPORTED_CALL) return this.skip(call, { lacks: message, job });
    // Of a fault in a picture or a tune, the script is the only place that can be shown.
    const isText = span && (span.line > 1 || span.endColumn > 1);
    const subject = span && !isText ? `${basename(span.file)}: ` : '';
    this.diagnostics.push({
      severity: 'error',
      code,
      message: `${fileNameOf(call.words[0])}: ${subject}${message}`,
      remedy,
      span: isText ? span : this.placeOf(call.words),
    });
    for (const path of job?.outputs ?? []) this.failures.set(path, this.diagnostics.at(-1)!);
  }
}
