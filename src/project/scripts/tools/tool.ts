// What the tools that are built in have in common.

import { UserError } from '../../../base/errors';
import type { Host } from '../../../host/host';
import type { AssetProblem } from '../../assets/asset-kind';
import type { ScriptFile, ScriptFiles } from '../script-files';

export interface ToolContext {
  host: Host;
  files: ScriptFiles;
  /** The working folder. */
  folder: string;
  /** Where a folder is, or would be. */
  findFolder(name: string): string;
}

export interface ToolOutput {
  files: ScriptFile[];
  /** An error among them means that the files are incomplete. */
  problems?: AssetProblem[];
}

/** One call, understood but not yet carried out. */
export interface ToolJob {
  inputs: string[];
  /** Those that are known before it runs. */
  outputs: string[];
  /** It may throw a `UserError`. */
  run(): ToolOutput;
}

/** It may throw a `UserError`. */
export type Tool = (args: string[], context: ToolContext) => ToolJob;

export const badCall = (message: string, remedy = 'Correct the script.'): UserError =>
  new UserError(message, { code: 'bad-tool-call', remedy });

/** The code of the error for a call that the real tool takes and ours does not. */
export const UNSUPPORTED_CALL = 'unsupported-call';

/** `what` completes "Mode 4 does not know". */
export const unsupported = (what: string): UserError => new UserError(what, { code: UNSUPPORTED_CALL });

export const TOOL_NAMES = ['assets2banks', 'folder2c', 'bmp2tile', 'vgm2psg', 'psgcomp', 'psgdecomp'] as const;

export type ToolName = (typeof TOOL_NAMES)[number];

/** `psgcomp_ng` and `bmp2tile-0.6` are forms of those. BMP2TileGUI is not. */
export const toolNamed = (command: string): ToolName | undefined =>
  TOOL_NAMES.find((name) => command.startsWith(name) && /^(_ng|[-_.\d]*)$/.test(command.slice(name.length)));
