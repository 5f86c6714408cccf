import { UserError } from '../base/errors';
import { screenshotPng } from '../project/screenshot';
import { tilemapPng, tilesPng } from './inspection/exports';
import type { Inspector } from './inspection/inspector';
import type { Game } from '../session/game';
import type { ExportRequest, FromFeed } from './feed-messages';
import { inSteps } from './inspector-feed';

/** Makes the files that the extension host saves. Every request is answered with `exported`. */
export class Exporter {
  private readonly running = new Map<number, AbortController>();

  constructor(
    private readonly game: Game,
    private readonly inspector: Inspector,
    private readonly send: (update: FromFeed) => void,
  ) {}

  async export(request: ExportRequest): Promise<void> {
    const { id } = request;
    const controller = new AbortController();
    this.running.set(id, controller);
    let data: Uint8Array | undefined;
    try {
      data = await this.make(request, controller.signal);
    } catch (error) {
      if (error instanceof UserError) this.send({ kind: 'notice', severity: 'warning', text: error.message });
      else if (!controller.signal.aborted) throw error;
    }
    this.running.delete(id);
    this.send({ kind: 'exported', id, data, romPath: this.game.emulator.program.romPath });
  }

  cancel(id: number): void {
    this.running.get(id)?.abort();
  }

  dispose(): void {
    for (const controller of this.running.values()) controller.abort();
  }

  private make(request: ExportRequest, signal: AbortSignal): Uint8Array | Promise<Uint8Array> {
    const { id, what, palette, line, seconds } = request;
    const { emulator, player } = this.game;
    if (what === 'screen') return screenshotPng(emulator.machine, player.status.border);
    if (what === 'tiles') return tilesPng(this.inspector.model.tiles(line), palette);
    if (what === 'tilemap') return tilemapPng(this.inspector.model.tilemap(line));
    const progress = inSteps((share) => this.send({ kind: 'exporting', id, share }));
    return this.inspector[what](seconds ?? 0, { signal, progress });
  }
}
