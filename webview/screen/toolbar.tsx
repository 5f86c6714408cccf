import type { VNode } from 'preact';
import { type Control, MODEL_NAMES, type Status } from '../../src/views/screen-messages';
import { Action, Icon } from '../common/widgets';
import type { ShownPicture } from './frame-presenter';
import { host } from './host';

interface ToolbarProps {
  status: Status;
  muted: boolean;
  stop: ShownPicture['stop'];
  focused: boolean;
  withInspectors: boolean;
  onToggleInspectors(): void;
}

const run = (control: Control) => () => host.send({ kind: 'control', control });

function State({ status, stop, focused }: ToolbarProps): VNode {
  if (status.running || !stop) {
    return <span class="state truncate muted">{status.running && !focused && 'Click to play'}</span>;
  }
  const place = `Frame ${stop.frame}, line ${stop.beam.line}`;
  return (
    <span class="state truncate" role="status" title={`${place}, cycle ${stop.beam.cycle} of the line`}>
      {place}
    </span>
  );
}

export function Toolbar(props: ToolbarProps): VNode {
  const { status, muted } = props;
  const speed = status.speed === 0 ? 'Unlimited' : `${Math.round(status.speed * 100)}%`;
  const machine = `${MODEL_NAMES[status.model]}, ${status.region.toUpperCase()}`;
  return (
    <div class="toolbar wrap-row" role="toolbar" aria-label="Console controls">
      <Action
        label={status.running ? 'Pause' : 'Continue'}
        icon={status.running ? 'debug-pause' : 'debug-continue'}
        onClick={run('togglePause')}
      />
      <Action label="Run One Frame" icon="debug-step-over" onClick={run('stepFrame')} />
      <Action label="Reset Console" icon="debug-restart" onClick={run('reset')} />
      <Action label={`Speed: ${speed}`} onClick={run('setSpeed')}>
        {speed}
      </Action>
      <span class="separator" />
      <Action label={muted ? 'Unmute' : 'Mute'} icon={muted ? 'mute' : 'unmute'} onClick={run('toggleMute')} />
      <Action label="Save Screenshot" icon="device-camera" onClick={run('screenshot')} />
      <Action label="Save State" icon="save" onClick={run('saveState')} />
      <Action label="Load State" icon="folder-opened" onClick={run('loadState')} />
      <State {...props} />
      <Action label={`Console: ${machine}`} onClick={run('chooseConsole')}>
        <span class="when-wide">{machine}</span>
        <span class="when-narrow">{status.model.toUpperCase()}</span>
        <Icon name="chevron-down" />
      </Action>
      <Action
        label={props.withInspectors ? 'Hide Inspectors' : 'Show Inspectors'}
        icon={props.withInspectors ? 'layout-sidebar-right' : 'layout-sidebar-right-off'}
        onClick={props.onToggleInspectors}
      />
    </div>
  );
}
