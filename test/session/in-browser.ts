// Bundled for a browser by browser.test.ts. It uses nothing but the session and the host in memory.
import { BUTTONS } from '../../src/core/buttons';
import type { Stop } from '../../src/debugger/engine';
import { MemoryFileSystem } from '../../src/host/memory/memory-file-system';
import { createMemoryHost } from '../../src/host/memory/memory-host';
import { ProgramLoader } from '../../src/project/loader';
import type { SessionEvent } from '../../src/session/events';
import { Session } from '../../src/session/session';
import { attachViews } from '../../src/views/attach';

/** Plays `main`, which includes step.inc, to the third pass of a line; steps back; and saves changes to step.inc. */
export async function play(main: string, line: number) {
  const files = new MemoryFileSystem({ '/game/main.asm': main, '/game/step.inc': '.define STEP 1\n' });
  const host = createMemoryHost(files);
  const loader = new ProgramLoader(host);
  const session = new Session(host, { load: (request) => loader.load(request) });
  const next = (kind: SessionEvent['kind'], action: () => void) =>
    new Promise<any>((resolve) => {
      const unsubscribe = session.events.subscribe((event) => event.kind === kind && (unsubscribe(), resolve(event)));
      action();
    });
  const options = { stopOnEntry: false, checks: true, debugging: true, speed: 0, border: false };
  await session.launch({ request: { program: '/game' }, reload: 'replay', ...options });
  const { emulator, player } = session.game;
  const where = ({ reason }: Stop) => ({
    reason,
    line: emulator.engine.frames[0].source?.line,
    total: emulator.machine.peek(emulator.locate('Total').offset),
  });
  const toViews = new Set<string>();
  attachViews(session, { postMessage: ({ kind }) => toViews.add(kind), on() {}, off() {} });

  const target = { kind: 'line', file: '/game/main.asm', line } as const;
  session.breakpoints.replace('main', [{ target, hitCondition: '3' }]);
  emulator.setButtons(BUTTONS.right);
  const played = where((await next('stopped', () => session.start())).stop);
  const { frame } = emulator.machine;
  const step = { direction: 'over', byLine: true } as const;
  const steppedBack = where((await next('stopped', () => player.move({ kind: 'step back', step }))).stop);
  const { diagnostic } = await next('diagnostic', () => files.save('/game/step.inc', '.define STEP 1\n  mistake\n'));
  const reloaded = where((await next('stopped', () => files.save('/game/step.inc', '.define STEP 10\n'))).stop);
  const framesMoved = emulator.machine.frame - frame;
  session.game.saveState(1);
  session.close();
  const written = host.files.list('/game/captures', 'file');
  return { played, steppedBack, error: diagnostic.span, reloaded, framesMoved, written, toViews: [...toViews] };
}
