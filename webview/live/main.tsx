import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { LiveList, LiveSample } from '../../src/views/live-messages';
import { GameName } from '../common/widgets';
import { host } from './host';
import { ValueTree } from './value-tree';
import './live.css';

function Empty({ hasGame }: { hasGame: boolean }): VNode {
  return (
    <div class="empty">
      <p>Variables that you add here update while the game plays.{!hasGame && ' Press F5 to start one.'}</p>
      {hasGame && (
        <button type="button" class="primary" onClick={() => host.send({ kind: 'add' })}>
          Add a Value
        </button>
      )}
    </div>
  );
}

function LiveValues(): VNode | null {
  const [state, setState] = useState<{ list: LiveList; hasGame: boolean; game?: string }>();
  const [sample, setSample] = useState<LiveSample>();
  host.useMessages((message) => {
    if (message.kind === 'list') {
      if (!message.hasGame) setSample(undefined);
      return setState(message);
    }
    setSample(message.sample);
    host.send({ kind: 'liveReceived' });
  });

  if (!state) return null;
  const { list, hasGame, game } = state;
  const rows = sample?.rows ?? list.expressions.map((id) => ({ id, name: id, expression: id, value: '' }));
  return (
    <div class="live column">
      {game && <GameName name={game} onClick={() => host.send({ kind: 'chooseGame' })} />}
      {list.expressions.length === 0 ? (
        <Empty hasGame={hasGame} />
      ) : (
        <ValueTree rows={rows} graphs={sample?.graphs} list={list} />
      )}
    </div>
  );
}

host.mount(<LiveValues />);
