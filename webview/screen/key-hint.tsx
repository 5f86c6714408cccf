import type { VNode } from 'preact';
import { type ButtonName, BUTTONS, type Status } from '../../src/views/screen-messages';
import { Action } from '../common/widgets';
import { host, type Settings } from './host';
import { buttonsOfConsole, keyLabel } from './keyboard';
import { useKeyLabels } from './use-key-labels';

const GROUPS: [caption: string, buttons: ButtonName[]][] = [
  ['', ['up', 'left', 'down', 'right']],
  ['1', ['b1']],
  ['2', ['b2']],
  ['Pause', ['pause']],
  ['Start', ['start']],
  ['Reset', ['reset']],
  ['Rewind', ['rewind']],
  ['Pad 2', ['p2.up', 'p2.left', 'p2.down', 'p2.right', 'p2.b1', 'p2.b2']],
];

const MOUSE = { phaser: 'The mouse aims and fires', paddle: 'The mouse turns the paddle' };

interface KeyHintProps {
  settings: Settings;
  status?: Status;
  held?: number;
}

/** The first key of each button that this console has. A key lights up while its button is down. */
export function KeyHint({ settings: { keys, keysSeen }, status, held = 0 }: KeyHintProps): VNode {
  const printed = useKeyLabels(keysSeen);
  const present = buttonsOfConsole(status?.model ?? 'sms2');
  const groups = GROUPS.map(([caption, buttons]) => ({
    caption,
    bindings: buttons.flatMap(
      (button) => (BUTTONS[button] & present && keys.find((key) => key.button === button)) || [],
    ),
  }));
  return (
    <div class="key-hint wrap-row muted" role="group" aria-label="Keys">
      {status && status.controller !== 'pad' && <span>{MOUSE[status.controller]}</span>}
      {groups.map(
        ({ caption, bindings }) =>
          bindings.length > 0 && (
            <span key={caption}>
              {caption}
              {bindings.map(({ button, code }) => (
                <kbd key={button} title={button} class={held & BUTTONS[button] ? 'held' : undefined}>
                  {keyLabel(code, printed)}
                </kbd>
              ))}
            </span>
          ),
      )}
      <Action
        label="Configure Keys"
        icon="gear"
        onClick={() => host.send({ kind: 'control', control: 'configureKeys' })}
      />
    </div>
  );
}
