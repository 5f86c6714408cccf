import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import * as v from 'valibot';
import { type ShownProfile, type ToProfileView, framesIn, percent, whole } from '../../src/views/profile-messages';
import { usePersistedState } from '../common/host';
import { Action, GameName, Idle } from '../common/widgets';
import { FlameGraph } from './flame-graph';
import { FrameGraph } from './frame-graph';
import { host } from './host';
import { RoutineTable } from './routine-table';
import './profile.css';

function Summary({ profile, missed }: { profile: ShownProfile; missed: number }): VNode {
  const { firstFrame, cycles, main, interrupts, idle } = profile;
  const frames = framesIn(profile);
  const part = (kind: string, name: string, amount: number): VNode => (
    <span class={`key ${kind}`} title={`${whole(amount)} of ${whole(cycles)} cycles`}>
      {name} {percent(amount, cycles)}
    </span>
  );
  return (
    <div class="summary wrap-row">
      <strong>{frames > 1 ? `Frames ${firstFrame}–${firstFrame + frames - 1}` : `Frame ${firstFrame}`}</strong>
      {part('main', 'Main', main)}
      {part('interrupts', 'Interrupts', interrupts)}
      {part('waiting', 'Idle', idle)}
      {missed > 0 && <span class="key missed">{whole(missed)} missed</span>}
    </div>
  );
}

function ProfileView(): VNode | null {
  const [state, setState] = useState<ToProfileView>();
  const [asTable, setAsTable] = usePersistedState('table', v.boolean(), false);
  host.useMessages(setState);
  if (!state) return null;
  if (state.kind !== 'profile') {
    return (
      <Idle icon="flame">
        {state.kind === 'working' ? (
          <p role="status">Profiling the last ten seconds of {state.game}…</p>
        ) : (
          <p>
            No game is running. Press <kbd>F5</kbd> on an assembly file or a ROM to see where its cycles go.
          </p>
        )}
      </Idle>
    );
  }

  const { whole: all, frame, showsLines } = state;
  const profile = frame ?? all;
  const missed = frame
    ? all.frames.filter((each) => each.missed && each.frame === frame.firstFrame).length
    : all.missedFrames;
  return (
    <div class="profile column">
      <header class="wrap-row">
        <Summary profile={profile} missed={missed} />
        <div class="actions wrap-row" role="toolbar" aria-label="Profile">
          <GameName name={state.game} onClick={() => host.send({ kind: 'chooseGame' })} />
          {frame && (
            <Action label="Show All Frames" icon="history" onClick={() => host.send({ kind: 'choose' })}>
              All frames
            </Action>
          )}
          <Action label="Flame Graph" icon="flame" pressed={!asTable} onClick={() => setAsTable(false)} />
          <Action label="Table of Routines" icon="table" pressed={asTable} onClick={() => setAsTable(true)} />
          <Action
            label="Show the Cost of Each Line"
            icon="list-ordered"
            pressed={showsLines}
            onClick={() => host.send({ kind: 'showLines', on: !showsLines })}
          />
          <Action label="Clear Profile" icon="clear-all" onClick={() => host.send({ kind: 'clear' })} />
          <Action label="Export as .cpuprofile" icon="desktop-download" onClick={() => host.send({ kind: 'export' })} />
        </div>
      </header>
      <FrameGraph
        frames={all.frames}
        budget={all.budget}
        chosen={frame?.firstFrame}
        onChoose={(chosen) => host.send({ kind: 'choose', frame: chosen })}
      />
      <main>{asTable ? <RoutineTable profile={profile} /> : <FlameGraph profile={profile} />}</main>
    </div>
  );
}

host.mount(<ProfileView />);
