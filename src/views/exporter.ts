import { UserError } from '../base/errors';
import { screenshotPng } from '../project/captures/screenshot';
import { tilemapPng, tilesPng } from './inspection/exports';
import type { Inspector } from './inspection/inspector';
import type { Game } from '../session/game';
import type { Task } from '../session/tasks';
import { ClipSaver } from './clip-saver';
import type { ClipRequest, Exported, ExportRequest, FromFeed } from './feed-messages';
import { inSteps } from './inspector-feed';

/** Makes the files that the extension host saves, and has clips written. Every request is answered with `exported`. */
export class Exporter {
  private readonly running = new Map<number, AbortController>();
  private readonly clips: ClipSaver;

  constructor(
    private readonly game: Game,
    private readonly inspector: Inspector,
    private readonly send: (update: FromFeed) => void,
  ) {
    this.clips = new ClipSaver(game);
  }

  async export(request: ExportRequest | ClipRequest): Promise<void> {
    const { id } = request;
    const controller = new AbortController();
    this.running.set(id, controller);
    const task = {
      signal: controller.signal,
      progress: inSteps((share) => this.send({ kind: 'exporting', id, share })),
    };
    let result: Pick<Exported, 'data' | 'clip'> = {};
    try {
      result =
        request.kind === 'export'
          ? { data: await this.make(request, task) }
          : { clip: await this.clips.save(request, task) };
    } catch (error) {
      if (error instanceof UserError) this.send({ kind: 'notice', severity: 'warning', text: error.message });
      else if (!controller.signal.aborted) throw error;
    }
    this.running.delete(id);
    this.send({ kind: 'exported', id, ...result, romPath: this.game.emulator.program.romPath });
  }

  cancel(id: number): void {
    this.running.get(id)?.abort();
  }

  dispose(): void {
    for (const controller of this.running.values()) controller.abort();
  }

  private make(request: ExportRequest, task: Task): Uint8Array | Promise<Uint8Array> {
    const { what, palette, line, seconds } = request;
    const { emulator, player } = this.game;
    if (what === 'screen') return screenshotPng(emulator.machine, player.status.border, player.status.lcd);
    if (what === 'tiles') return tilesPng(this.inspector.model.tiles(line), palette);
    if (what === 'tilemap') return tilemapPng(this.inspector.model.tilemap(line));
    return this.inspector[what](seconds ?? 0, task);
  }
}
