import { pathToFileURL } from 'node:url';
import { UserError } from '../../base/errors';
import { resolve } from '../../base/paths';
import { toCpuProfile } from '../../debugger/profile/cpuprofile';
import type { Profile } from '../../debugger/profile/profile-messages';
import { shownCoverage, shownProfile } from '../../debugger/source/shown-analyses';
import type { SourceView } from '../../debugger/source/source-map';
import { Auditor } from '../../session/analysis/auditor';
import { Surveys } from '../../session/analysis/surveys';
import type { Arguments } from '../arguments';
import { inSlices, type Task } from '../../views/inspection/slices';
import type { Progress } from '../progress';
import { Later } from '../protocol-server';
import type { Build } from '../../session/reload/reloader';
import { checkOutput, writeOutput } from '../../session/session-outputs';
import type { Handlers, SessionParts } from './handlers';

/** The requests for the hardware checks' findings, for coverage and for profiles. */
export class AnalysisRequests {
  private auditor?: Auditor;
  private surveys = new Surveys();
  private running = new AbortController();

  readonly handlers: Handlers = {
    'sms/findings': () => {
      const { auditor, session } = this;
      if (!auditor && session.player) throw new UserError('The checks are off. Launch without "checks": false.');
      return this.later((task) => (auditor as Auditor).findings(task));
    },
    'sms/coverage': () => {
      const work = this.surveys.coverage(this.session.player.engine);
      return this.later(async (task) => ({
        files: shownCoverage(await inSlices(this.session.host, work, task), this.view()),
      }));
    },
    'sms/profile': (args) => {
      const work = this.profile(args);
      return this.later(async (task) => shownProfile(await inSlices(this.session.host, work, task), this.view()));
    },
    'sms/exportProfile': (args) => {
      const output = { kind: 'profile', path: resolve(args.text('path')) } as const;
      checkOutput(this.session.player, output);
      const work = this.profile(args);
      return this.later(async (task) => {
        const profile = shownProfile(await inSlices(this.session.host, work, task), this.view());
        const data = toCpuProfile(profile, (file) => pathToFileURL(file).href);
        writeOutput(this.session.player, { ...output, data });
        return { path: output.path };
      });
    },
  };

  constructor(
    private readonly session: SessionParts,
    private readonly progress: Progress,
  ) {}

  startChecks(build: () => Build): void {
    this.auditor = new Auditor(this.session.player, this.session, build);
  }

  stopChecks(): void {
    if (this.auditor) this.session.send('sms/findings', { findings: [] });
    this.auditor?.dispose();
    this.auditor = undefined;
  }

  sourceChanged(): void {
    this.auditor?.report();
  }

  cancel(): void {
    this.running.abort(new UserError('cancelled'));
    this.running = new AbortController();
  }

  close(): void {
    this.cancel();
    this.auditor?.dispose();
    this.auditor = undefined;
    this.surveys = new Surveys();
  }

  /** A negative `firstFrame` counts back from the present. */
  private profile(args: Arguments): Generator<number, Profile> {
    const { engine, history } = this.session.player;
    const asked = args.optionalInteger('firstFrame', -Infinity) ?? 0;
    const first = Math.min(Math.max(asked < 0 ? history.last + asked : asked, history.first), history.last);
    return this.surveys.profile(engine, first, args.optionalInteger('lastFrame'));
  }

  private view(): SourceView {
    return this.session.sources.map.view();
  }

  private later(work: (task: Task) => Promise<object>): Later {
    const task = { signal: this.running.signal, progress: (share: number) => this.progress.update('analysis', share) };
    return new Later(work(task).finally(() => this.progress.end('analysis')));
  }
}
