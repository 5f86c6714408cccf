import { UserError } from '../../base/errors';
import { hex } from '../../base/format';
import { resolve } from '../../base/paths';
import type { Motion } from '../../debugger/engine';
import type { Step } from '../../debugger/stepping';
import { addressesOfLine } from '../../session/code-addresses';
import { THREAD_ID } from '../stop-report';
import type { Handlers, RequestContext } from './handlers';
import type { ArgumentsOf } from '../request-schemas';

function stepOf(direction: Step['direction'], { granularity }: ArgumentsOf<'next'>): Step {
  return { direction, byLine: granularity !== 'instruction' };
}

export function motionHandlers({ session, sources, forwarder }: RequestContext): Handlers {
  /** A client does not know that one of our own requests resumes the program, so these send `continued`. */
  const customMove = (motion: Motion): void => session.game.player.move(motion);
  const move = (motion: Motion): void => forwarder.withoutEcho(() => customMove(motion));
  const step = (motion: Motion): void => {
    if (session.game.player.status.running) throw new UserError('The program is running. Pause it first.');
    move(motion);
  };

  function addressesOf(args: ArgumentsOf<'gotoTargets'>): { addresses: number[]; line: number } {
    const { engine, machine } = session.game.emulator;
    const [source, line] = [args.source, sources.lineFrom(args.line)];
    if (source.sourceReference) {
      const found = sources.disassemblyRow(source, line);
      const reachable = found && machine.romOffsetAt(found.row.address) === found.row.offset;
      return { addresses: reachable ? [found.row.address] : [], line: sources.clientLine(found?.line ?? line) };
    }
    const target = session.sourceMap.view().toBuild({ file: sources.pathFrom(source), line }, engine.info);
    const code = addressesOfLine(engine, target);
    return {
      addresses: code?.addresses ?? [],
      line: code ? sources.at(code.source.file, code.source.line).line : line,
    };
  }

  return {
    threads: () => ({ threads: [{ id: THREAD_ID, name: 'Z80' }] }),
    continue() {
      move({ kind: 'continue' });
      return { allThreadsContinued: true };
    },
    pause: () => session.game.player.pause(),
    next: (args) => step({ kind: 'step', step: stepOf('over', args) }),
    stepIn: (args) => step({ kind: 'step', step: stepOf('into', args) }),
    stepOut: (args) => step({ kind: 'step', step: stepOf('out', args) }),
    stepBack(args) {
      const { byLine } = stepOf('over', args);
      step({ kind: 'step back', step: { direction: byLine ? 'over' : 'into', byLine } });
    },
    reverseContinue: () => move({ kind: 'reverse' }),
    gotoTargets(args) {
      const { addresses, line } = addressesOf(args);
      if (addresses.length === 0) throw new UserError('That code is not paged in. Set its bank in Banks first.');
      return { targets: addresses.map((address) => ({ id: address + 1, label: hex(address, 4), line })) };
    },
    goto: (args) => forwarder.withoutEcho(() => session.game.player.jumpTo(args.targetId - 1)),

    'sms/stepScanline': () => customMove({ kind: 'scanline' }),
    'sms/stepFrame': () => customMove({ kind: 'frame' }),
    'sms/stepBack': (args) => customMove({ kind: 'step back', step: stepOf(args.direction, args) }),
    'sms/lastWrite': (args) => customMove({ kind: 'last write', range: args.range }),
    'sms/history'() {
      const { history, machine } = session.game.emulator;
      return { first: history.first, last: history.last, frame: machine.frame };
    },
    'sms/goToFrame': (args) => session.game.player.goToFrame(args.frame),
    'sms/exportInput': ({ path }) => session.game.exportInput(path && resolve(path)),
    'sms/startTrace': (args) => session.game.emulator.startTrace(resolve(args.path)),
    'sms/stopTrace': () => session.game.emulator.stopTrace(),
  };
}
