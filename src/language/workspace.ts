// Keeps each program that has an open file assembled, as the files are edited.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Diagnostic } from '../base/diagnostic';
import { deepEqual } from '../base/equal';
import { getOrCreate } from '../base/lists';
import { FileKeyCache, FileMap, FileSet, type KeyOf } from '../host/file-map';
import type { Host } from '../host/host';
import type { Supervisor } from '../host/supervisor';
import type { Analyser } from './analysis/analyser';
import type { AnalysisTarget, TargetChoices } from './analysis/service';
import { Model } from './model';
import type { ProgramChoices } from './protocol';
import type { Text } from './text';

export interface Program {
  target: AnalysisTarget;
  inputs: FileSet;
  diagnostics: Diagnostic[];
  model: Model | undefined;
  /** Whether it has to be assembled again. */
  isStale: boolean;
}

export interface WorkspaceEvents {
  /** Diagnostics may have changed. */
  changed(): void;
  /** Everything is assembled, and some model is new. */
  modelsUpdated(): void;
  failed(cause: string): void;
}

/** A build that takes longer has its problems shown before the rest is worked out. */
const SLOW_BUILD_MS = 150;
/** A smaller program assembles so fast that a hover waits for it. */
const SMALL_PROGRAM_LINES = 10_000;

export class Workspace {
  /** Each key press compares every file of a program. */
  private readonly keys: FileKeyCache;
  readonly fileKey: KeyOf;
  readonly programs = new Map<string, Program>();
  readonly texts: FileMap<Text>;
  folders: string[] = [];
  targets: TargetChoices = { byProject: {}, usual: undefined };
  private choices: ProgramChoices = { chosen: [], built: [] };
  /** The program of each open file. A file is absent until its program is found. */
  private readonly programByFile: FileMap<Program>;
  /** Changes on disk wait for the next round of work, so that a flood of them cannot keep a round from ending. */
  private readonly diskChanges = new Map<string, boolean>();
  private work: Promise<void> | undefined;
  private hasNewModel = false;

  constructor(
    readonly host: Host,
    readonly thread: Supervisor<Analyser>,
    private readonly events: WorkspaceEvents,
  ) {
    this.keys = new FileKeyCache(host.files.keyOf);
    this.fileKey = this.keys.keyOf;
    this.texts = new FileMap([], this.fileKey);
    this.programByFile = new FileMap([], this.fileKey);
  }

  /** Opens or changes a file; without text, closes it. */
  setText(path: string, text: Text | undefined): void {
    const earlier = this.texts.spellingOf(path);
    if (earlier !== undefined && earlier !== path) this.thread.notify('setText', earlier, undefined);
    if (text) this.texts.set(path, text);
    else this.texts.delete(path);
    this.thread.notify('setText', path, text?.whole);
    // A fragment may just have become a program.
    if (!text || this.programByFile.get(path)?.target.isFragment) this.programByFile.delete(path);
    for (const program of this.programs.values()) program.isStale ||= program.inputs.has(path);
    this.start();
  }

  /** `isCreatedOrDeleted` is for a file that was made or deleted, which may change what any name leads to. */
  fileChanged(path: string, isCreatedOrDeleted: boolean): void {
    if (!isCreatedOrDeleted && this.texts.has(path)) return;
    this.diskChanges.set(path, isCreatedOrDeleted || this.diskChanges.get(path) === true);
    this.start();
  }

  private markStale(path: string, isCreatedOrDeleted: boolean): void {
    const isSettings = /(^|[\\/])(mode4\.json|makefile|link[^\\/]*)$|\.(bat|cmd|sh|lnk|mk)$/i.test(path);
    if (isCreatedOrDeleted) this.keys.clear();
    for (const program of this.programs.values())
      program.isStale ||= isCreatedOrDeleted || isSettings || program.inputs.has(path);
    for (const [open, { target }] of this.programByFile)
      if (isSettings || target.isFragment) this.programByFile.delete(open);
  }

  choose(choices: ProgramChoices): void {
    if (JSON.stringify(choices) === JSON.stringify(this.choices)) return;
    this.choices = choices;
    this.programByFile.clear();
    for (const request of choices.built) {
      const target = { request, isFragment: false };
      Object.assign(this.programFor(target), { target, isStale: true });
    }
    this.start();
  }

  chooseTargets(change: Partial<TargetChoices>): void {
    const targets = { ...this.targets, ...change };
    if (deepEqual(targets, this.targets)) return;
    this.targets = targets;
    this.thread.notify('setTargets', targets);
    // A target may have another entry.
    this.choices = { ...this.choices };
    this.programByFile.clear();
    for (const program of this.programs.values()) program.isStale = true;
    this.start();
  }

  /** The program of a file, open or not. */
  programOf(path: string): Program | undefined {
    const has = ({ model }: Program): boolean => model?.fileNumber(path) !== undefined;
    return this.programByFile.get(path) ?? [...this.programs.values()].find(has);
  }

  /** Resolves when every edit so far has been assembled. */
  async settled(): Promise<void> {
    const needsNextRound = this.diskChanges.size > 0;
    await this.work;
    if (needsNextRound) await this.work;
  }

  /** Resolves as soon as there is something to answer from, even if it is from before the last edits. */
  async ready(path: string, timeoutMs: number): Promise<void> {
    const model = this.programOf(path)?.model;
    if (!model) await this.work;
    else if (this.work && model.index.lineCount < SMALL_PROGRAM_LINES) {
      await Promise.race([this.work, sleep(timeoutMs)]);
    }
  }

  private start(): void {
    this.work ??= this.run();
  }

  private async run(): Promise<void> {
    // Changes that came together are assembled together.
    await new Promise(setImmediate);
    for (const [path, isCreatedOrDeleted] of this.diskChanges) this.markStale(path, isCreatedOrDeleted);
    this.diskChanges.clear();
    try {
      for (let step = this.nextStep(); step; step = this.nextStep()) await step;
    } catch (error) {
      // The next edit tries again.
      this.events.failed(error instanceof Error ? error.message : String(error));
    }
    this.work = undefined;
    if (this.diskChanges.size > 0) this.start();
    this.events.changed();
    if (this.hasNewModel) this.events.modelsUpdated();
    this.hasNewModel = false;
  }

  private nextStep(): Promise<void> | undefined {
    const stale = [...this.programs.values()].find(({ isStale, target }) => isStale && !target.isFragment);
    if (stale && this.isNeeded(stale)) return this.assemble(stale);
    const unassigned = [...this.texts.keys()].find((path) => !this.programByFile.has(path));
    if (unassigned !== undefined) return this.assignProgram(unassigned);
    for (const [key, program] of this.programs) {
      if (this.isNeeded(program)) continue;
      this.programs.delete(key);
      return this.thread.call('forget', program.target);
    }
    const fragment = [...this.programs.values()].find(({ isStale }) => isStale);
    return fragment && this.assemble(fragment);
  }

  private isNeeded(program: Program): boolean {
    const { request, isFragment } = program.target;
    const isBuilt =
      !isFragment && this.choices.built.some((built) => this.fileKey(built.program) === this.fileKey(request.program));
    return isBuilt || [...this.programByFile.values()].includes(program);
  }

  private programFor(target: AnalysisTarget): Program {
    const key = `${target.isFragment} ${this.fileKey(target.request.program)}`;
    return getOrCreate(this.programs, key, () => {
      const inputs = new FileSet([target.request.program], this.fileKey);
      return { target, inputs, diagnostics: [], model: undefined, isStale: true };
    });
  }

  private async assignProgram(path: string): Promise<void> {
    const { choices } = this;
    const searchRoot = this.folders
      .filter((folder) => this.host.files.isInside(path, folder))
      .sort((a, b) => b.length - a.length)[0];
    const known = [...this.programs.values()].flatMap(({ target }) =>
      target.isFragment ? [] : target.request.program,
    );
    const target = await this.thread.call('targetOf', path, searchRoot, [...choices.chosen, ...known]);
    if (!this.texts.has(path) || choices !== this.choices) return;
    const program = this.programFor(target);
    this.programByFile.set(path, program);
    if (!program.isStale && program.model) this.reassignOpenFiles(program);
  }

  /** Assigns to a program the open files that it includes, and unassigns those that it does not. */
  private reassignOpenFiles(program: Program): void {
    const { request, isFragment } = program.target;
    if (isFragment) return;
    for (const [path, assigned] of this.programByFile) {
      const isPart = program.inputs.has(path);
      if (isPart && assigned.target.isFragment) this.programByFile.set(path, program);
      if (isPart || assigned !== program) continue;
      const other = [...this.programs.values()].find(({ target, inputs }) => !target.isFragment && inputs.has(path));
      this.programByFile.set(
        path,
        other ?? this.programFor({ request: { ...request, program: path }, isFragment: true }),
      );
    }
  }

  private async assemble(program: Program): Promise<void> {
    const { target } = program;
    const texts = new FileMap(this.texts, this.fileKey);
    program.isStale = false;
    const { diagnostics, inputs, milliseconds } = await this.thread.call('check', target);
    if (inputs) program.inputs = new FileSet(inputs, this.fileKey);
    program.isStale ||= [...this.texts].some(([path, text]) => program.inputs.has(path) && texts.get(path) !== text);
    // Lines may have moved already.
    if (program.isStale && program.model) return;
    program.diagnostics = diagnostics;
    if (milliseconds > SLOW_BUILD_MS && program.model) this.events.changed();
    const indexed = await this.thread.call('index', target);
    if (indexed !== 'same') {
      program.model = indexed === 'foreign' ? undefined : new Model(this.host, indexed, texts, this.fileKey);
      this.hasNewModel = true;
    } else if (program.model && inputs) program.model.texts = texts;
    if (inputs) this.reassignOpenFiles(program);
  }
}
