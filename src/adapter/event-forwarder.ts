import { formatDiagnostic } from '../base/diagnostic';
import type { Breakpoint } from '../debugger/breakpoints/breakpoint';
import type { Engine, Stop } from '../debugger/engine';
import type { SessionEvent } from '../session/events';
import { ConsoleOutput } from './console-output';
import { Progress } from './progress';
import { movedBreakpoints, toDapBreakpoints } from './requests/breakpoints';
import type { AdapterOptions, Connection } from './requests/handlers';
import type { Location } from './sources';
import { stopReport, THREAD_ID } from './stop-report';

/** Translates the events of a session into those of the protocol. */
export class EventForwarder {
  private readonly output: ConsoleOutput;
  private readonly progress: Progress;
  /** As JSON: the program counter and the lines of the call stack, as the client last heard of them. */
  private shownPc = '';
  private shownLines = '';
  private echoes = true;

  constructor(
    private readonly connection: Connection,
    private readonly options: AdapterOptions,
  ) {
    const { session, server, sources } = connection;
    this.output = new ConsoleOutput(sources, (body) => server.send('output', body), options.maxLinesPerSecond);
    this.progress = new Progress((event, body) => server.send(event, body));
    session.events.subscribe((event) => this.forward(event));
  }

  /** Runs a command that the client asked for, without sending `continued` or `invalidated` for it. */
  withoutEcho(command: () => void): void {
    this.echoes = false;
    try {
      command();
    } finally {
      this.echoes = true;
    }
  }

  /** Runs a command that changes the state, and has the client read it again, even while the program runs. */
  edit(command: () => void): void {
    this.withoutEcho(command);
    this.invalidate();
  }

  private get engine(): Engine {
    return this.connection.session.game.emulator.engine;
  }

  private forward(event: SessionEvent): void {
    const { session, server, sources } = this.connection;
    switch (event.kind) {
      case 'loaded':
        sources.onNewBuild();
        return this.sendBreakpoints(session.breakpoints.all);
      case 'sourceChanged':
        return this.onSourceChanged();
      case 'continued':
        return this.echoes ? server.notify('continued', { threadId: THREAD_ID, allThreadsContinued: true }) : undefined;
      case 'edited':
        return this.echoes ? this.invalidate() : undefined;
      case 'stopped':
        return this.onStopped(event.stop);
      case 'frame':
        return this.output.reportDropped();
      case 'output':
        return this.output.print(event.lines);
      case 'log':
        return this.log(
          event.text,
          event.isError,
          event.at && sources.at(event.at.file, event.at.line, event.at.column),
        );
      case 'diagnostic': {
        const { severity, span } = event.diagnostic;
        const location = sources.onDisk(span.file, span.line, span.column);
        return this.log(`${formatDiagnostic(event.diagnostic)}\n`, severity === 'error', location);
      }
      case 'notice':
        return this.log(`${event.text}\n`, event.severity === 'warning');
      case 'progress':
        return this.progress.update(event.task, event.share, event.message);
      case 'findings':
        return server.send('sms/findings', { findings: event.findings });
      case 'testResult':
        return server.send('sms/testResult', { name: event.name, failures: event.failures });
      case 'exited':
        server.notify('exited', { exitCode: event.exitCode });
        return server.notify('terminated');
    }
  }

  private log(output: string, isError = false, location?: Location): void {
    this.connection.server.send('output', { category: isError ? 'stderr' : 'console', output, ...location });
  }

  private onStopped(stop: Stop): void {
    const { server, sources } = this.connection;
    const { engine } = this;
    this.output.reportDropped(true);
    this.shownPc = JSON.stringify(engine.locator.here);
    // Not every file system reports changes, so lines are also compared at each stop.
    this.sendBreakpoints(movedBreakpoints(this.connection));
    this.shownLines = JSON.stringify(sources.frameLines(engine));
    const report = stopReport(stop, engine.cyclesSinceLastStop);
    const [hit] = stop.hits ?? [];
    if (stop.note) server.send('output', { category: 'important', output: `${stop.note}\n` });
    if (hit && report.reason === 'data breakpoint') {
      const accessedBy = engine.locator.emissionAt(hit.point);
      this.log(`${report.description}\n`, false, accessedBy && sources.placer()(accessedBy));
    }
    server.notify('stopped', report);
    if (stop.reason === 'reload') this.invalidate();
  }

  /** Tells the client of the lines that have moved, whether or not the change leads to a reload. */
  private onSourceChanged(): void {
    const { server, sources } = this.connection;
    const before = this.shownLines;
    this.sendBreakpoints(movedBreakpoints(this.connection));
    if (this.engine.moving || before === '') return;
    this.shownLines = JSON.stringify(sources.frameLines(this.engine));
    if (this.shownLines === before) return;
    // VS Code would move the cursor to the stop, so our extension redraws the stop itself.
    if (this.options.inVsCode) server.notify('sms/stackMoved');
    else server.notify('invalidated', { areas: ['stacks'] });
  }

  /** VS Code moves the cursor to the stop whenever the stack is invalidated, so that is sent only if PC has moved. */
  private invalidate(): void {
    const { server, shownMemory } = this.connection;
    const before = this.shownPc;
    this.shownPc = JSON.stringify(this.engine.locator.here);
    server.notify('invalidated', { areas: this.shownPc === before ? ['variables'] : ['stacks', 'variables'] });
    for (const change of shownMemory.changes) server.notify('memory', change);
  }

  private sendBreakpoints(changed: Breakpoint[]): void {
    for (const breakpoint of toDapBreakpoints(changed, this.connection))
      this.connection.server.notify('breakpoint', { reason: 'changed', breakpoint });
  }
}
