// To add a kind of asset, write one file that exports an `AssetKind`, and list it in `ASSET_KINDS`.
import type { Problem } from '../../assets/pictures/problem';
import type { Diagnostic, Span } from '../../base/diagnostic';
import type { KeyPath } from '../../base/schema';
import type { Host } from '../../host/host';
import type { BuildGraph } from '../build/build-graph';
import type { Step, StepResult } from '../build/step';
import type { JsonFile } from '../json-file';
import type { Schema } from '../settings-schema';
import type { SharedTileset, TilesetMember } from './shared-tileset';

export interface AssetKind<Settings extends object = object> {
  /** The key that marks an item of "assets" as this kind. */
  key: string;
  schema(): Schema<Settings>;
  /** Keys with errors are absent from `settings`. Undefined if too little is left. */
  read(settings: Settings, source: AssetSource): DeclaredAsset | undefined;
}

/** Where in mode4.json an asset is declared. */
export interface AssetSource {
  json: JsonFile;
  place: KeyPath;
  /** The absolute path for a name, whether or not there is such a file. */
  pathOf(name: string): string;
  findFile(name: string): string | undefined;
  /** Puts the target's name in place of `{target}`, as `pathOf` does too. */
  withTarget(text: string): string;
  /** mode4.json says that the project is for a Game Gear. */
  isGameGear: boolean;
}

export interface OutputFile {
  /** The output's key in mode4.json, which names the file in messages. */
  kind: string;
  path: string;
}

export interface DeclaredAsset {
  /** Where its problems are reported. */
  span: Span;
  outputFiles: OutputFile[];
  /** Its outputs depend on `AssetContext.isGameGear`. */
  followsConsole: boolean;
  tileset?: TilesetMember;
  step(context: AssetContext): Step<AssetResult> | Promise<Step<AssetResult>>;
}

export interface ListedAsset extends DeclaredAsset {
  /** Its kind's key, its place in "assets", and the file that the key names, if it names one. */
  listing: { key: string; index: number; source?: string };
}

export interface AssetContext {
  host: Host;
  graph: BuildGraph;
  /** The ROM is for a Game Gear, which may be known only from its name or header. */
  isGameGear: boolean;
  /** Whether assembly source includes this `.h` output, which must then hold assembly and not C. */
  isIncludedByAssembly(path: string): boolean;
  /** The tile after those of the previous asset that has tiles. */
  nextTile(): Promise<number>;
  tileset?: SharedTileset;
}

export interface AssetProblem extends Omit<Diagnostic, 'span'>, Pick<Problem, 'at' | 'cells'> {
  /** The file that has the problem: a map's tileset, say. By default it is the asset's own source. */
  file?: string;
}

export interface AssetResult extends StepResult {
  problems: AssetProblem[];
  /** What the converter made, before it was encoded to files. Its type is the kind's own. */
  model?: unknown;
  /** The tile after its own, if it has tiles. */
  nextTile?: number;
}
