import type { Emission } from '../../symbols/debug-data';
import { expansionsOf } from '../../symbols/line-map';
import type { HitDetector, Hit } from '../breakpoints/detector';
import { beginsLine, isSkippedLine, isStepInC } from '../c-stepping';
import { atInstruction } from '../step-loop';
import { continuesLine, isBlockInstruction, isWithin, type StepContext, type Step } from '../stepping';
import type { Timeline } from './timeline';
import type { CodePoint } from '../code/locator';

/** A reverse search yields the cycle that it has searched back to. It leaves the console at any moment. */
export type Search<T> = Generator<number, T | undefined>;

/** Replays the history, newest checkpoint interval first, until `conclude` has an answer from what `runFrame` saw. */
export function* searchBack<T>(
  timeline: Timeline,
  runFrame: (limit: number) => void,
  conclude: () => T | undefined,
): Search<T> {
  const { machine, checkpoints } = timeline;
  for (let end = machine.cycles; end > checkpoints.origin.cycles;) {
    const checkpoint = checkpoints.latest('cycles', end - 1);
    timeline.restore(checkpoint);
    while (machine.cycles < end) {
      machine.output = false;
      runFrame(end);
      machine.output = true;
      yield end;
    }
    const answer = conclude();
    if (answer !== undefined) return answer;
    end = checkpoint.cycles;
  }
  return undefined;
}

/** The hits at the last moment before now at which a breakpoint stops. Log points stay silent. */
export function lastHits(timeline: Timeline, detector: HitDetector, counts: (hit: Hit) => boolean): Search<Hit[]> {
  const { machine } = timeline;
  const now = machine.cycles;
  const hits: Hit[] = [];
  const runFrame = (limit: number): void => {
    detector.onHit = (hit) => {
      if (hit.cyclesBefore < now && counts(hit)) hits.push(hit);
      return false;
    };
    detector.run(timeline, limit);
  };
  return searchBack(timeline, runFrame, () => {
    const found: Hit[] = [];
    for (const hit of hits.splice(0).reverse()) {
      if (found.length > 0 && hit.cyclesBefore !== found[0].cyclesBefore) break;
      if (hit.breakpoint?.hits.countAndTest(hit.cycles) ?? true) found.push(hit);
    }
    return found.length > 0 ? found : undefined;
  });
}

interface Visit extends CodePoint {
  cycles: number;
  isBlock: boolean;
}

/** The moment from which the same step, taken forwards, would have led here. */
export function* stepBack({ direction, byLine }: Step, timeline: Timeline, context: StepContext): Search<number> {
  const { machine, stack, locator, macroDepth } = context;
  const inC = isStepInC({ direction, byLine }, context);
  const here = locator.emissionAt(locator.here);
  const shownMacros = byLine ? expansionsOf(here).slice(0, macroDepth) : [];
  const call = direction === 'out' && shownMacros.length === 0 ? stack.active.at(-1) : undefined;
  const leaves = direction === 'out' ? shownMacros.pop() : undefined;
  const callers = new Set([-1, ...stack.calls.map(({ enteredAt }) => enteredAt)]);
  const before = call?.enteredAt ?? Infinity;

  const visits: Visit[] = [];
  const beforeStep = (offset: number): void => {
    const entered = direction === 'into' ? stack.innermostInterruptEnteredAt : stack.innermostEnteredAt;
    const { cycles } = machine;
    if (cycles >= before || entered >= before || !callers.has(entered) || !atInstruction(machine)) return;
    const emission = inC ? locator.info.lines.at(offset) : undefined;
    if (inC && (!emission || isSkippedLine(machine, emission))) return;
    const address = machine.cpu.state.pc;
    visits.push({ cycles, address, offset, isBlock: direction !== 'into' && isBlockInstruction(machine, address) });
  };

  // Walks back from the last visit for as long as the ones before it belong to the same step.
  let first: { visit: Visit; emission?: Emission } | undefined;
  let macro = leaves;
  if (leaves) first = { visit: { cycles: machine.cycles, ...locator.here, isBlock: false }, emission: here };
  const belongs = (visit: Visit, emission: Emission | undefined): boolean => {
    if (!first) {
      const macros = emission && byLine && !inC && direction !== 'into' && !call ? expansionsOf(emission) : [];
      macro = macros.find((each) => !shownMacros.includes(each));
      return true;
    }
    if (macro) return isWithin(emission, macro);
    if (visit.isBlock && visit.address === first.visit.address) return true;
    const entered = direction === 'into' || macroDepth > 0;
    if (inC) return !beginsLine(locator.info.lines, emission!, first.emission!, first.visit.offset, entered);
    return byLine && continuesLine(emission, first.emission);
  };
  const found = yield* searchBack(
    timeline,
    (limit) => timeline.run([{ beforeStep }], limit),
    () => {
      for (const visit of visits.splice(0).reverse()) {
        const emission = locator.emissionAt(visit);
        if (!belongs(visit, emission)) return first?.visit.cycles;
        first = { visit, emission };
      }
      return undefined;
    },
  );
  return found ?? first?.visit.cycles;
}
