import { UserError } from '../../base/errors';
import { hex } from '../../base/format';
import { resolve } from '../../base/paths';
import { triggerFor } from '../../debugger/breakpoints/triggers';
import { registerEdit } from '../../debugger/edits';
import type { Motion } from '../../debugger/engine';
import { exportInput } from '../../debugger/history/controls';
import { BANK_SIZE, RAM_START } from '../../debugger/memory';
import type { Step, StepDirection } from '../../debugger/stepping';
import type { Arguments } from '../arguments';
import { writeOutput } from '../../session/session-outputs';
import { THREAD_ID } from '../stop-report';
import type { Handlers, SessionParts } from './handlers';

function stepOf(direction: StepDirection, args: Arguments): Step {
  return { direction, byLine: args.choice('granularity', ['statement', 'line', 'instruction']) !== 'instruction' };
}

export function motionHandlers(session: SessionParts): Handlers {
  const { sources } = session;
  const move = (motion: Motion): void => session.player.move(motion);
  const step = (motion: Motion): void => {
    if (session.player.engine.moving) throw new UserError('The program is running. Pause it first.');
    move(motion);
  };
  /** A client does not know that one of our own requests sets the program going. */
  const announced = (motion: Motion): void => {
    move(motion);
    session.notify('continued', { threadId: THREAD_ID, allThreadsContinued: true });
  };

  /** The addresses at which the CPU can reach a line's code with the banks as they are, nearest to PC first. */
  function addressesOf(args: Arguments): { addresses: number[]; line: number } {
    const { engine, machine } = session.player;
    const [source, line] = [args.object('source'), sources.lineFrom(args)];
    if (source.optionalInteger('sourceReference')) {
      const found = sources.disassemblyRow(source, line);
      const reachable = found && machine.romOffsetAt(found.row.address) === found.row.offset;
      return { addresses: reachable ? [found.row.address] : [], line: sources.clientLine(found?.line ?? line) };
    }
    const trigger = triggerFor(
      sources.inBuild({ kind: 'line', file: sources.pathFrom(source), line }, engine.info),
      engine.contextAt(),
    );
    if (trigger.kind !== 'code' || !trigger.source) return { addresses: [], line };
    const addresses = trigger.sites.flatMap(({ offset }) => {
      const slots = Array.from({ length: RAM_START / BANK_SIZE }, (_, slot) => slot * BANK_SIZE + (offset % BANK_SIZE));
      const assembledFor = engine.info.lines.at(offset)?.address ?? 0;
      return [assembledFor, ...slots].find((address) => machine.romOffsetAt(address) === offset) ?? [];
    });
    const distance = (address: number): number => Math.abs(address - machine.cpu.state.pc);
    return {
      addresses: addresses.sort((a, b) => distance(a) - distance(b)),
      line: sources.at(trigger.source.file, trigger.source.line).line,
    };
  }

  return {
    threads: () => ({ threads: [{ id: THREAD_ID, name: 'Z80' }] }),
    continue() {
      move({ kind: 'continue' });
      return { allThreadsContinued: true };
    },
    pause: () => session.player.pause(),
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
    goto(args) {
      session.player.edit([registerEdit('pc', args.integer('targetId', 1, 0x10000) - 1)]);
      session.player.stopHere('goto');
    },

    'sms/stepScanline': () => announced({ kind: 'scanline' }),
    'sms/stepFrame': () => announced({ kind: 'frame' }),
    'sms/stepBack': (args) =>
      announced({ kind: 'step back', step: stepOf(args.choice('direction', ['into', 'over', 'out']) ?? 'over', args) }),
    'sms/lastWrite': (args) => announced({ kind: 'last write', range: args.text('range') }),
    'sms/history'() {
      const { history, machine } = session.player;
      return { first: history.first, last: history.last, frame: machine.frame };
    },
    'sms/goToFrame': (args) => session.player.goToFrame(args.integer('frame')),
    'sms/exportInput'(args) {
      const exported = exportInput(session.player.engine.timeline);
      const path = args.optionalText('path');
      if (path) writeOutput(session.player, { kind: 'recording', path: resolve(path), data: exported.text });
      return exported;
    },
    'sms/startTrace': (args) => session.player.startTrace(resolve(args.text('path'))),
    'sms/stopTrace'() {
      const trace = session.player.endTrace();
      if (!trace) throw new UserError('No trace is being written. Start one first.');
      return { path: trace.path, instructions: trace.lines };
    },
  };
}
