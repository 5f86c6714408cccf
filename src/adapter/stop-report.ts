import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { plural } from '../base/format';
import type { Hit } from '../debugger/breakpoints/detector';
import type { Stop } from '../debugger/engine';

export const THREAD_ID = 1;

function reasonOf({ breakpoint, isAccess }: Hit): string {
  if (isAccess || breakpoint?.trigger?.kind === 'data') return 'data breakpoint';
  const kind = breakpoint?.spec.target.kind;
  if (kind === 'text') return 'function breakpoint';
  if (kind === 'interrupt' || kind === 'check') return 'exception';
  return kind === 'address' ? 'instruction breakpoint' : 'breakpoint';
}

export function stopReport(stop: Stop, cycles: number): Dap.StoppedEvent['body'] {
  const [hit] = stop.hits ?? [];
  const reason = hit ? reasonOf(hit) : stop.reason;
  const cause =
    reason === 'pause' || reason === 'goto' ? '' : ` on ${hit?.text ?? (stop.failure ? 'a failed test' : reason)}`;
  const elapsed = `${plural(Math.abs(cycles), 'cycle')} ${cycles < 0 ? 'earlier' : 'later'}`;
  return {
    reason,
    threadId: THREAD_ID,
    allThreadsStopped: true,
    // The user is typing somewhere, and has only saved.
    preserveFocusHint: reason === 'reload' || undefined,
    description: `Paused${cause}${cycles === 0 ? '' : `, ${elapsed}`}`,
    text: hit?.finding
      ? `${hit.finding.message} ${hit.finding.remedy} [${hit.finding.code}]`
      : (hit?.text ?? stop.failure ?? stop.note),
    hitBreakpointIds: stop.hits?.flatMap(({ breakpoint }) => breakpoint?.id || []),
  };
}
