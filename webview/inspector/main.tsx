// The page of an inspector that has a tab of its own.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import * as v from 'valibot';
import { type TabName, TabNameSchema } from '../../src/views/inspector-messages';
import type { Status } from '../../src/views/screen-messages';
import { usePersistedState } from '../common/host';
import { Icon, Idle } from '../common/widgets';
import { Inspectors } from '../inspectors/inspectors';
import { useSelection } from '../inspectors/use-selection';
import { host } from '../screen/host';
import './inspector.css';

function Game({ inspector, status }: { inspector: TabName; status: Status }): VNode {
  return <Inspectors status={status} shared={useSelection()} only={inspector} />;
}

function Tab(): VNode | null {
  // The extension reads it when VS Code restores the tab.
  const [inspector, setInspector] = usePersistedState('inspector', v.optional(TabNameSchema), undefined);
  const [game, setGame] = useState<symbol | 'none'>();
  const [status, setStatus] = useState<Status>();
  host.useMessages((message) => {
    if (message.kind === 'tab') setInspector(message.inspector);
    if (message.kind === 'status') setStatus(message.status);
    if (message.kind !== 'attached' && message.kind !== 'detached') return;
    setGame(message.kind === 'attached' ? Symbol() : 'none');
    setStatus(undefined);
  });

  if (game !== 'none') return inspector && status ? <Game key={game} inspector={inspector} status={status} /> : null;
  return (
    <Idle icon="inspect">
      <p>No game is running.</p>
      <button type="button" class="primary" onClick={() => host.send({ kind: 'play' })}>
        <Icon name="debug-alt" /> Play and Debug
      </button>
    </Idle>
  );
}

host.mount(<Tab />);
