import { CodeLocator } from '../../debugger/code/locator';
import { videoChanges } from '../../debugger/origins/video-changes';
import { VideoModel } from '../../debugger/video/video-model';
import { UserError } from '../../base/errors';
import type { SourceEditRequest } from '../../project/source-edits/draft';
import type { Game } from '../../session/game';
import { inSlices } from '../../session/tasks';
import { expansionsOf } from '../../symbols/line-map';

/** The edits of a game's video memory, with all that `planSourceEdit` must know about the game. */
export async function sourceEditRequest({ emulator, context }: Game): Promise<SourceEditRequest> {
  const { timeline, machine, debugInfo, program, launch, isSearching } = emulator;
  if (isSearching) throw new UserError('A reverse search is running. Pause it first.');
  const search = videoChanges(new VideoModel(timeline), new CodeLocator(machine, debugInfo));
  const changes = await inSlices(context.host, search, {});
  if (emulator.debugInfo !== debugInfo) throw new UserError('The game has been built again since the edits.');
  const view = context.sourceMap.view();
  const currentLines = changes.blocks.map((block) =>
    [block, ...expansionsOf(block).reverse()].map((built) => {
      const { line, fate } = view.fromBuild(built);
      return { file: built.file, line: fate === 'kept' ? line : undefined };
    }),
  );
  const request = { ...launch.options.request, program: program.entry, target: program.target };
  return { ...changes, currentLines, program: request, isGameGear: program.cartridge === 'gg' };
}
