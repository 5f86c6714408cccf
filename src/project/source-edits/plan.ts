// Apply to Source: works out the changes to the user's files that give the game what was edited in its inspectors.
import { fullText } from '../../base/diagnostic';
import { equalBytes } from '../../base/equal';
import { UserError } from '../../base/errors';
import { basename } from '../../base/paths';
import type { ChangedByte, VideoChange } from '../../debugger/origins/video-changes';
import type { ProgramLoader } from '../loader';
import { editAsset } from './asset-edits';
import { editPackedFile, isPackedName } from './packed-files';
import { Draft, titleOf, type SourceEditRequest } from './draft';
import { editStoredBytes, isCopied } from './stored-bytes';

export interface FileChange {
  path: string;
  isText: boolean;
  before: Uint8Array;
  after: Uint8Array;
}

export interface SourcePlan {
  files: FileChange[];
  /** A sentence or two for each change: where it goes, or why it cannot be applied. */
  applied: string[];
  refused: string[];
}

/** A cell is drawn with the tile as it is painted, and a colour is changed in every pixel that has it by then. */
const ORDER = ['tile', 'cell', 'sprite', 'colour'];

function whyComputed({ bytes }: VideoChange): UserError {
  const changed = bytes.filter(({ was, now }) => was !== now);
  const { was, data, code } = changed.find((byte) => !isCopied(byte)) ?? changed[0];
  if (was === undefined) {
    const remedy = 'If it was loaded before a save state or a patch, restart the game and edit it again.';
    return new UserError('The game has not written it since the history began.', { remedy });
  }
  const place = code?.file === undefined ? code?.name : `${basename(code.file)}:${code.line}`;
  const where = place === undefined ? '' : ` at ${place}`;
  const message = data
    ? `The game computed it from its data, and wrote it${where}.`
    : `It is not data: the code${where} made the value.`;
  return new UserError(message, { remedy: 'Change that code, or edit the data by hand.' });
}

/** Returns what to tell the user. Throws a `UserError` that says why it cannot be done. */
async function applyChange(draft: Draft, change: VideoChange): Promise<string> {
  if (change.subject.kind === 'sprite') {
    throw new UserError("A sprite's place and tile are the game's state, not its data.", {
      remedy: 'To change its look, edit its tile.',
    });
  }
  const blockOf = ({ data }: ChangedByte): number => data?.block ?? -1;
  const own = [...new Set(change.bytes.map(blockOf))].filter((index) => index >= 0);
  const changed = change.bytes.filter(({ was, now }) => was !== now);
  if (changed.some(({ was }) => was === undefined)) throw whyComputed(change);

  // Unpacked bytes may come from no data, or from any part of it. So they are looked for by value.
  const isStraight = change.bytes.every(
    (byte, at) => isCopied(byte) && byte.data!.offset === change.bytes[0].data!.offset + at,
  );
  let isIndirect = false;
  for (const index of own.length > 0 ? own : change.nearbyBlocks) {
    const block = draft.request.blocks[index];
    const path = block.binary?.path ?? block.file;
    const [asset, isPacked] = [draft.assetThatMakes(path), isPackedName(path)];
    if (own.length === 0 && !isPacked) continue;
    let said: string | undefined;
    if (asset) said = await editAsset(draft, change, asset, block, own.length === 0);
    else if (isPacked || (block.binary && !isStraight)) said = editPackedFile(draft, change, block, own.length === 0);
    if (said !== undefined) return said;
    isIndirect ||= asset !== undefined || isPacked;
  }
  if (isIndirect || !changed.every(isCopied)) throw whyComputed(change);
  return editStoredBytes(draft, change);
}

/** Writes nothing. `unsaved` has the editor's text of some files, which is then what gets changed. */
export async function planSourceEdit(
  loader: ProgramLoader,
  request: SourceEditRequest,
  unsaved = new Map<string, Uint8Array>(),
): Promise<SourcePlan> {
  const draft = await Draft.open(loader, request, unsaved);
  const plan: SourcePlan = { files: [], applied: [], refused: [] };
  const rank = ({ subject }: VideoChange): number => ORDER.indexOf(subject.kind);
  for (const change of request.changes.toSorted((a, b) => rank(a) - rank(b))) {
    const kept = new Map(draft.changed);
    try {
      plan.applied.push(`${titleOf(change.subject)}: ${await applyChange(draft, change)}`);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      plan.refused.push(`${titleOf(change.subject)} was not applied. ${fullText(error.diagnostic)}`);
      draft.changed = kept;
    }
  }
  const files = [...draft.changed].map(([path, after]) => ({
    path,
    isText: draft.textFiles.has(path),
    before: draft.original(path),
    after,
  }));
  return { ...plan, files: files.filter(({ before, after }) => !equalBytes(before, after)) };
}
