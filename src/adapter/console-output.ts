import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { plural } from '../base/format';
import type { SourceLine } from '../symbols/line-map';
import type { Sources } from './sources';

/** The program's messages on their way to the debug console: gathered into lines, and held to a rate. */
export class ConsoleOutput {
  private lines: { text: string; from?: SourceLine }[] = [];
  private second = { began: 0, sent: 0, dropped: 0 };

  constructor(
    private readonly sources: Sources,
    private readonly send: (body: Dap.OutputEvent['body']) => void,
    private readonly maxLinesPerSecond = Infinity,
  ) {}

  print(text: string, from?: SourceLine): void {
    const last = this.lines.at(-1);
    if (last && !last.text.endsWith('\n')) last.text += text;
    else this.lines.push({ text, from });
  }

  flush(stopping = false): void {
    const now = performance.now();
    const { second } = this;
    if (this.lines.length > 0) {
      const place = this.sources.placer();
      for (const { text, from } of this.lines.splice(0)) {
        if (second.sent++ < this.maxLinesPerSecond)
          this.send({ category: 'stdout', output: text, ...(from && place(from)) });
        else second.dropped++;
      }
    }
    if (now - second.began < 1000 && !stopping) return;
    if (second.dropped > 0) {
      const output = `${plural(second.dropped, 'more line')} came too fast to show. 'mode4 run' and traces keep all.\n`;
      this.send({ category: 'console', output });
    }
    this.second = { began: now, sent: 0, dropped: 0 };
  }
}
