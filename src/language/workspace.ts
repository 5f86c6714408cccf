// Keeps each program that has an open file assembled, as the files are edited.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Diagnostic } from '../base/diagnostic';
import { FileKeyCache, FileMap, FileSet, type KeyOf } from '../host/file-map';
import type { Host } from '../host/host';
import type { Supervisor } from '../host/supervisor';
import type { AnalysisService, Subject } from './analysis/service';
import { Model } from './model';
import type { ProgramChoices } from './protocol';
import type { Text } from './text';

export interface Program {
  subject: Subject;
  inputs: FileSet;
  diagnostics: Diagnostic[];
  model: Model | undefined;
  /** Whether it has to be assembled again. */
  isStale: boolean;
}

export interface WorkspaceEvents {
  /** What there is to show may have changed. */
  changed(): void;
  /** Everything is assembled, and some model is new. */
  renewed(): void;
  failed(cause: string): void;
}

/** A build that takes longer has its problems shown before the rest is worked out. */
const SLOW_BUILD_MS = 150;
/** A smaller program is assembled again so soon that a hover may as well wait a moment for it. */
const SMALL_PROGRAM_LINES = 10_000;

export class Workspace {
  /** Each key press compares every file of a program. */
  private readonly keys: FileKeyCache;
  readonly fileKey: KeyOf;
  readonly programs = new Map<string, Program>();
  readonly texts: FileMap<Text>;
  folders: string[] = [];
  private choices: ProgramChoices = { chosen: [], built: [] };
  /** The program of each open file. One that is absent has yet to be looked for. */
  private readonly homes: FileMap<Program>;
  /** Changes on disk wait for the next round of work, so that a flood of them cannot keep a round from ending. */
  private readonly diskChanges = new Map<string, boolean>();
  private work: Promise<void> | undefined;
  private hasNewModel = false;

  constructor(
    readonly host: Host,
    readonly thread: Supervisor<AnalysisService>,
    private readonly events: WorkspaceEvents,
  ) {
    this.keys = new FileKeyCache(host.files.keyOf);
    this.fileKey = this.keys.keyOf;
    this.texts = new FileMap([], this.fileKey);
    this.homes = new FileMap([], this.fileKey);
  }

  /** Opens or changes a file; without text, closes it. */
  setText(path: string, text: Text | undefined): void {
    const earlier = this.texts.spellingOf(path);
    if (earlier !== undefined && earlier !== path) this.thread.notify('setText', earlier, undefined);
    if (text) this.texts.set(path, text);
    else this.texts.delete(path);
    this.thread.notify('setText', path, text?.whole);
    // A fragment may just have become a program.
    if (!text || this.homes.get(path)?.subject.isFragment) this.homes.delete(path);
    for (const program of this.programs.values()) program.isStale ||= program.inputs.has(path);
    this.start();
  }

  /** `isNewOrGone` is for a file that was made or deleted, which may change what any name leads to. */
  fileChanged(path: string, isNewOrGone: boolean): void {
    if (!isNewOrGone && this.texts.has(path)) return;
    this.diskChanges.set(path, isNewOrGone || this.diskChanges.get(path) === true);
    this.start();
  }

  private markStale(path: string, isNewOrGone: boolean): void {
    const isSettings = /(^|[\\/])(mode4\.json|makefile|link[^\\/]*)$|\.(bat|cmd|sh|lnk|mk)$/i.test(path);
    if (isNewOrGone) this.keys.clear();
    for (const program of this.programs.values())
      program.isStale ||= isNewOrGone || isSettings || program.inputs.has(path);
    for (const [open, { subject }] of this.homes) if (isSettings || subject.isFragment) this.homes.delete(open);
  }

  choose(choices: ProgramChoices): void {
    if (JSON.stringify(choices) === JSON.stringify(this.choices)) return;
    this.choices = choices;
    this.homes.clear();
    for (const request of choices.built) {
      const subject = { request, isFragment: false };
      Object.assign(this.programFor(subject), { subject, isStale: true });
    }
    this.start();
  }

  /** The program of a file, open or not. */
  programOf(path: string): Program | undefined {
    const has = ({ model }: Program): boolean => model?.fileNumber(path) !== undefined;
    return this.homes.get(path) ?? [...this.programs.values()].find(has);
  }

  /** Resolves when every edit so far has been assembled. */
  async settled(): Promise<void> {
    const needsNextRound = this.diskChanges.size > 0;
    await this.work;
    if (needsNextRound) await this.work;
  }

  /** Resolves as soon as there is something to answer from, even if it is from before the last edits. */
  async ready(path: string, patienceMs: number): Promise<void> {
    const model = this.programOf(path)?.model;
    if (!model) await this.work;
    else if (this.work && model.index.lineCount < SMALL_PROGRAM_LINES) {
      await Promise.race([this.work, sleep(patienceMs)]);
    }
  }

  private start(): void {
    this.work ??= this.run();
  }

  private async run(): Promise<void> {
    // Changes that came together are assembled together.
    await new Promise(setImmediate);
    for (const [path, isNewOrGone] of this.diskChanges) this.markStale(path, isNewOrGone);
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
    if (this.hasNewModel) this.events.renewed();
    this.hasNewModel = false;
  }

  private nextStep(): Promise<void> | undefined {
    const stale = [...this.programs.values()].find(({ isStale, subject }) => isStale && !subject.isFragment);
    if (stale && this.isWanted(stale)) return this.assemble(stale);
    const homeless = [...this.texts.keys()].find((path) => !this.homes.has(path));
    if (homeless !== undefined) return this.findHome(homeless);
    for (const [key, program] of this.programs) {
      if (this.isWanted(program)) continue;
      this.programs.delete(key);
      return this.thread.call('forget', program.subject);
    }
    const fragment = [...this.programs.values()].find(({ isStale }) => isStale);
    return fragment && this.assemble(fragment);
  }

  private isWanted(program: Program): boolean {
    const { request, isFragment } = program.subject;
    const isBuilt =
      !isFragment && this.choices.built.some((built) => this.fileKey(built.program) === this.fileKey(request.program));
    return isBuilt || [...this.homes.values()].includes(program);
  }

  private programFor(subject: Subject): Program {
    const key = `${subject.isFragment} ${this.fileKey(subject.request.program)}`;
    let program = this.programs.get(key);
    if (program) return program;
    const inputs = new FileSet([subject.request.program], this.fileKey);
    program = { subject, inputs, diagnostics: [], model: undefined, isStale: true };
    this.programs.set(key, program);
    return program;
  }

  private async findHome(path: string): Promise<void> {
    const { choices } = this;
    const searchRoot = this.folders
      .filter((folder) => this.host.files.isInside(path, folder))
      .sort((a, b) => b.length - a.length)[0];
    const known = [...this.programs.values()].flatMap(({ subject }) =>
      subject.isFragment ? [] : subject.request.program,
    );
    const subject = await this.thread.call('subjectOf', path, searchRoot, [...choices.chosen, ...known]);
    if (!this.texts.has(path) || choices !== this.choices) return;
    const program = this.programFor(subject);
    this.homes.set(path, program);
    if (!program.isStale && program.model) this.settleHomes(program);
  }

  /** Takes in the open files that a program includes, and leaves to themselves those that it does not. */
  private settleHomes(program: Program): void {
    const { request, isFragment } = program.subject;
    if (isFragment) return;
    for (const [path, home] of this.homes) {
      const isPart = program.inputs.has(path);
      if (isPart && home.subject.isFragment) this.homes.set(path, program);
      if (isPart || home !== program) continue;
      const other = [...this.programs.values()].find(({ subject, inputs }) => !subject.isFragment && inputs.has(path));
      this.homes.set(path, other ?? this.programFor({ request: { ...request, program: path }, isFragment: true }));
    }
  }

  private async assemble(program: Program): Promise<void> {
    const { subject } = program;
    const texts = new FileMap(this.texts, this.fileKey);
    program.isStale = false;
    const { diagnostics, inputs, milliseconds } = await this.thread.call('check', subject);
    if (inputs) program.inputs = new FileSet(inputs, this.fileKey);
    program.isStale ||= [...this.texts].some(([path, text]) => program.inputs.has(path) && texts.get(path) !== text);
    // Lines may have moved already.
    if (program.isStale && program.model) return;
    program.diagnostics = diagnostics;
    if (milliseconds > SLOW_BUILD_MS && program.model) this.events.changed();
    const indexed = await this.thread.call('index', subject);
    if (indexed !== 'same') {
      program.model = indexed === 'foreign' ? undefined : new Model(this.host, indexed, texts, this.fileKey);
      this.hasNewModel = true;
    } else if (program.model && inputs) program.model.texts = texts;
    if (inputs) this.settleHomes(program);
  }
}
