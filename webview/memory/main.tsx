import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Idle } from '../common/widgets';
import { MemoryBrowser } from './browser';
import { host } from './host';
import './memory.css';

function MemoryView(): VNode | null {
  const [session, setSession] = useState<symbol | 'none'>();
  const [game, setGame] = useState('');
  host.useMessages((message) => {
    const { kind } = message;
    if (kind === 'game') setGame(message.name);
    if (kind === 'attached') setSession(Symbol());
    if (kind === 'detached') setSession('none');
    if (kind === 'memory') host.send({ kind: 'memoryReceived' });
  });

  if (session === undefined) return null;
  if (session !== 'none') return <MemoryBrowser key={session} game={game} />;
  return (
    <Idle icon="file-binary">
      <p>
        No game is running. Press <kbd>F5</kbd> on an assembly file or a ROM to see and edit its memory here.
      </p>
    </Idle>
  );
}

host.mount(<MemoryView />);
