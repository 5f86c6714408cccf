import { render, type VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import type { Status } from '../../src/views/screen-messages';
import { Icon, Idle } from '../common/widgets';
import { preventBrowserFunctionKeys } from '../common/workbench-keys';
import { host, type Settings } from './host';
import { KeyHint } from './key-hint';
import { Session } from './session';
import './screen.css';

function NoGame({ settings }: { settings: Settings }): VNode {
  return (
    <Idle icon="game">
      <p>
        No game is running. Open an assembly file or a ROM and press <kbd>F5</kbd> to play it here.
      </p>
      <button type="button" class="primary" onClick={() => host.send({ kind: 'play' })}>
        <Icon name="debug-alt" /> Play and Debug
      </button>
      <KeyHint settings={settings} />
    </Idle>
  );
}

/** A ROM's own tab, while it does not play. */
function RomStopped({ reason }: { reason: string }): VNode {
  return (
    <Idle icon="game">
      <p role="status">{reason}</p>
      <button type="button" class="primary" onClick={() => host.send({ kind: 'play' })}>
        <Icon name="play" /> Play Here
      </button>
    </Idle>
  );
}

function Screen(): VNode | null {
  const [settings, setSettings] = useState<Settings>();
  const [session, setSession] = useState<
    { sampleRate: number; id: symbol } | { reason: string } | 'none' | 'starting'
  >();
  const [status, setStatus] = useState<Status>();

  host.useMessages((message) => {
    if (message.kind === 'settings') setSettings(message);
    if (message.kind === 'status') setStatus(message.status);
    if (message.kind === 'detached') {
      const { starting, reason } = message;
      setSession(starting ? 'starting' : reason ? { reason } : 'none');
    }
    if (message.kind === 'attached') {
      setSession({ sampleRate: message.sampleRate, id: Symbol() });
      setStatus(undefined);
    }
  });
  useLayoutEffect(() => host.send({ kind: 'ready' }), []);

  if (!settings || !session) return null;
  if (session === 'none') return <NoGame settings={settings} />;
  if (session === 'starting')
    return (
      <Idle icon="game">
        <p role="status">Starting…</p>
      </Idle>
    );
  if ('reason' in session) return <RomStopped reason={session.reason} />;
  return status ? (
    <Session key={session.id} sampleRate={session.sampleRate} status={status} settings={settings} />
  ) : null;
}

preventBrowserFunctionKeys();
render(<Screen />, document.getElementById('root')!);
