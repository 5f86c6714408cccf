import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Status, ToScreen } from '../../src/views/screen-messages';
import { Icon, Idle } from '../common/widgets';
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

/** With a `reason`, this is a ROM's own tab, while it does not play. */
function Detached({ starting, reason, settings }: { starting?: boolean; reason?: string; settings: Settings }): VNode {
  if (!starting && !reason) return <NoGame settings={settings} />;
  return (
    <Idle icon="game">
      <p role="status">{starting ? 'Starting…' : reason}</p>
      {!starting && (
        <button type="button" class="primary" onClick={() => host.send({ kind: 'play' })}>
          <Icon name="play" /> Play Here
        </button>
      )}
    </Idle>
  );
}

function Screen(): VNode | null {
  const [settings, setSettings] = useState<Settings>();
  const [session, setSession] = useState<Extract<ToScreen, { kind: 'attached' | 'detached' }> & { id: symbol }>();
  const [status, setStatus] = useState<Status>();

  host.useMessages((message) => {
    if (message.kind === 'settings') setSettings(message);
    if (message.kind === 'status') setStatus(message.status);
    if (message.kind === 'attached' || message.kind === 'detached') setSession({ ...message, id: Symbol() });
    if (message.kind === 'attached') setStatus(undefined);
  });

  if (!settings || !session) return null;
  if (session.kind === 'detached') return <Detached {...session} settings={settings} />;
  return status ? (
    <Session key={session.id} sampleRate={session.sampleRate} status={status} settings={settings} />
  ) : null;
}

host.mount(<Screen />);
