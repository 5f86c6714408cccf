import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { plural } from '../base/format';
import type { OutputLine } from '../session/events';
import type { Sources } from './sources';

/** Sends the program's output to the debug console, at a limited rate. */
export class ConsoleOutput {
  private second = { began: 0, sent: 0, dropped: 0 };

  constructor(
    private readonly sources: Sources,
    private readonly send: (body: Dap.OutputEvent['body']) => void,
    private readonly maxLinesPerSecond = Infinity,
  ) {}

  print(lines: OutputLine[]): void {
    const place = this.sources.placer();
    for (const { text, from } of lines) {
      if (this.second.sent++ >= this.maxLinesPerSecond) this.second.dropped++;
      else this.send({ category: 'stdout', output: text, ...(from && place(from)) });
    }
  }

  /** Once a second, and at a stop. */
  reportDropped(stopping = false): void {
    const now = performance.now();
    const { began, dropped } = this.second;
    if (now - began < 1000 && !stopping) return;
    if (dropped > 0) {
      const output = `${plural(dropped, 'more line')} came too fast to show. Use 'mode4 run' to see all output.\n`;
      this.send({ category: 'console', output });
    }
    this.second = { began: now, sent: 0, dropped: 0 };
  }
}
