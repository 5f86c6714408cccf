import { UserError } from '../../base/errors';
import { basename } from '../../base/paths';
import { rawText, withEditedText } from '../../base/text';
import type { DataBlock, VideoChanges } from '../../debugger/origins/video-changes';
import type { Subject } from '../../debugger/video/video-messages';
import type { SourceLine } from '../../symbols/line-map';
import type { ListedAsset } from '../assets/asset-kind';
import { convertArt, type ConvertedArt } from '../assets/convert-art';
import type { ProgramLoader } from '../loader';
import type { ProgramRequest } from '../program';
import type { ProjectContext } from '../project-context';

export interface SourceEditRequest extends VideoChanges {
  /** For the root file of the running game. */
  program: ProgramRequest;
  isGameGear: boolean;
  /** For each block: its line and then its macro calls, where they are now. One that has been edited has no `line`. */
  currentLines: { file: string; line?: number }[][];
}

const LINE_END = /(\r\n?|\n)/;

export function titleOf(subject: Subject): string {
  if (subject.kind === 'cell') return `Cell ${subject.column}, ${subject.row}`;
  if (subject.kind === 'tile') return `Tile ${subject.tile}`;
  return subject.kind === 'colour' ? `Colour ${subject.colour}` : `Sprite ${subject.sprite}`;
}

export const changedSinceBuild = (path: string): UserError =>
  new UserError(`${basename(path)} has changed since the running game was built.`, {
    remedy: 'Save it, let the game reload or restart it, and edit again.',
  });

/** The project's files, with the changes that are planned so far. */
export class Draft {
  changed = new Map<string, Uint8Array>();
  /** Those of them that are text. */
  readonly textFiles = new Set<string>();
  /** The assets without those changes, and so as the running game has them. */
  art: ConvertedArt[] = [];
  private readonly context: ProjectContext;
  private readonly assets: ListedAsset[];

  static async open(
    loader: ProgramLoader,
    request: SourceEditRequest,
    unsaved: Map<string, Uint8Array>,
  ): Promise<Draft> {
    const draft = new Draft(loader, request, unsaved);
    draft.art = await draft.convert();
    return draft;
  }

  private constructor(
    private readonly loader: ProgramLoader,
    readonly request: SourceEditRequest,
    private readonly unsaved: Map<string, Uint8Array>,
  ) {
    this.context = loader.context(request.program, unsaved);
    this.assets = this.context.projectOf(request.program.program)?.assets ?? [];
  }

  original(path: string): Uint8Array {
    return this.context.disk.read(path);
  }

  read(path: string): Uint8Array {
    return this.changed.get(path) ?? this.original(path);
  }

  /** Throws a `UserError` for a file that is not the user's to edit. */
  write(path: string, bytes: Uint8Array, form?: 'text'): void {
    const { files, environment } = this.loader.host;
    if (this.assets.some(({ outputFiles }) => this.isAmong(path, outputFiles))) {
      const message = `${basename(path)} is made by a step of the build, which would write over the change.`;
      throw new UserError(message, { remedy: 'Edit what that step makes it from.' });
    }
    if (environment.libraryFolder && files.isInside(path, environment.libraryFolder))
      throw new UserError(`${basename(path)} is a part of Mode 4's library.`);
    this.changed.set(path, bytes);
    if (form) this.textFiles.add(path);
  }

  /** As `rawText` has it. */
  readLine({ file, line }: SourceLine): string {
    return rawText(this.read(file)).split(LINE_END)[2 * (line - 1)] ?? '';
  }

  writeLine({ file, line }: SourceLine, text: string): void {
    const change = (all: string): string =>
      all
        .split(LINE_END)
        .with(2 * (line - 1), text)
        .join('');
    this.write(file, withEditedText(this.read(file), change), 'text');
  }

  /** The ROM that the next build would make. Undefined if it would fail. */
  async assemble(): Promise<Uint8Array | undefined> {
    const files = new Map([...this.unsaved, ...this.changed]);
    return (await this.loader.analyse(this.request.program, files, false)).program?.rom;
  }

  assetThatMakes(path: string): ConvertedArt | undefined {
    return this.art.find(({ asset }) => this.isAmong(path, asset.outputFiles));
  }

  /** The blocks that hold some of these files. */
  blocksFrom(files: { path: string }[]): Set<number> {
    const isFrom = ({ binary, file }: DataBlock): boolean => this.isAmong(binary?.path ?? file, files);
    return new Set(this.request.blocks.flatMap((block, index) => (isFrom(block) ? index : [])));
  }

  /** The assets, in the order of `art`, as the next build would convert them. */
  async convert(): Promise<ConvertedArt[]> {
    const context = this.loader.context(this.request.program, new Map([...this.unsaved, ...this.changed]));
    return (await convertArt(context, this.assets, this.request.isGameGear)).converted;
  }

  private isAmong(path: string, files: { path: string }[]): boolean {
    return files.some((file) => this.context.disk.isSame(file.path, path));
  }
}
