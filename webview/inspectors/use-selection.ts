import { useMemo, useRef, useState } from 'preact/hooks';
import { host } from '../screen/host';
import type { Picked } from './context';
import { SEARCHING, type Trace } from './origins';

interface State {
  picked?: Picked;
  line?: number;
  /** Whether it was picked on this page. */
  isOwn: boolean;
  trace: Trace;
}

/** What all the pages of one game agree on. */
export interface SharedSelection extends State {
  /** The card is on view in a tab of its own. */
  cardInTab: boolean;
  pick(picked: Picked | undefined): void;
  setLine(line: number | undefined): void;
  traceAgain(): void;
}

/** The picked item, its origins and the scanline. Asking for the origins is what tells the other pages. */
export function useSelection(): SharedSelection {
  const [state, setState] = useState<State>({ isOwn: false, trace: {} });
  const [cardInTab, setCardInTab] = useState(false);
  const latest = useRef({ id: 0, state }).current;
  const update = (change: Partial<State>): void => setState((latest.state = { ...latest.state, ...change }));

  host.useMessages((message) => {
    if (message.kind === 'card') setCardInTab(message.inTab);
    if (message.kind === 'selected') {
      latest.id = message.id;
      update({ picked: message.of, line: message.line, isOwn: false, trace: {} });
    }
    if (!('id' in message) || message.id !== latest.id) return;
    if (message.kind === 'tracing') update({ trace: { status: `${SEARCHING} ${Math.round(message.share * 100)}%` } });
    if (message.kind === 'traced') update({ trace: { origins: message.origins } });
    if (message.kind === 'notTraced') update({ trace: { status: message.reason } });
  });

  return useMemo(() => {
    const select = (change: Partial<State>): void => {
      update({ ...change, trace: {} });
      host.send({ kind: 'trace', id: ++latest.id, of: latest.state.picked, line: latest.state.line });
    };
    return {
      ...state,
      cardInTab,
      pick: (picked) => select({ picked, isOwn: true }),
      setLine: (line) => select({ line }),
      traceAgain: () => select({}),
    };
  }, [state, cardInTab]);
}
