import { render, type VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { natural, oneOf, shape } from '../../src/adapter/views/check-messages';
import { type MemoryWindow, type Space, SPACES } from '../../src/adapter/views/memory-messages';
import { useRemembered } from '../common/host';
import { Icon, Idle } from '../common/widgets';
import { leaveFunctionKeysToWorkbench } from '../common/workbench-keys';
import { describeByte } from './describe';
import { HexGrid } from './hex-grid';
import { host } from './host';
import './memory.css';

const SPACE_NAMES: Record<Space, string> = {
  cpu: 'CPU',
  vram: 'VRAM',
  cram: 'CRAM',
  rom: 'ROM',
  sram: 'Cartridge RAM',
};
const RAM_START = 0xc000;

const isCursors = shape({ cpu: natural, vram: natural, cram: natural, rom: natural, sram: natural });

function GoTo({ space, fault, onEdit }: { space: Space; fault: string | undefined; onEdit(): void }): VNode {
  return (
    <input
      class="go-to"
      type="text"
      spellcheck={false}
      placeholder="Go to address, label or expression"
      aria-label="Go to address, label or expression"
      aria-invalid={fault !== undefined}
      onInput={onEdit}
      onFocus={(event) => event.currentTarget.select()}
      onKeyDown={({ key, currentTarget: { value: expression } }) => {
        if (key === 'Enter' && expression.trim() !== '') host.send({ kind: 'locate', expression, space });
      }}
    />
  );
}

function Memory(): VNode | null {
  const [session, setSession] = useState<symbol | 'none'>();
  const [space, setSpace] = useRemembered('space', oneOf(SPACES), 'cpu');
  const [cursors, setCursors] = useRemembered('cursors', isCursors, {
    cpu: RAM_START,
    vram: 0,
    cram: 0,
    rom: 0,
    sram: 0,
  });
  const [latest, setLatest] = useState<MemoryWindow>();
  const [fault, setFault] = useState<string>();
  const [jumps, setJumps] = useState(0);

  host.useMessages((message) => {
    switch (message.kind) {
      case 'attached':
      case 'detached':
        setLatest(undefined);
        setFault(undefined);
        return setSession(message.kind === 'attached' ? Symbol() : 'none');
      case 'memory':
        setLatest(message.window);
        return host.send({ kind: 'memoryReceived' });
      case 'located':
        setFault(undefined);
        setSpace(message.space);
        setCursors({ ...cursors, [message.space]: message.offset });
        return setJumps((count) => count + 1);
      case 'notLocated':
        return setFault(message.reason);
      default:
        return message satisfies never;
    }
  });
  useLayoutEffect(() => host.send({ kind: 'ready' }), []);

  if (session === undefined) return null;
  if (session === 'none') {
    return (
      <Idle icon="file-binary">
        <p>
          No game is running. Press <kbd>F5</kbd> on an assembly file or a ROM to see and edit its memory here.
        </p>
      </Idle>
    );
  }

  const window = latest?.space === space ? latest : undefined;
  const cursor = Math.max(0, Math.min(cursors[space], (window?.size ?? Infinity) - 1));
  return (
    <div class="memory" key={session}>
      <div class="bar">
        <select
          aria-label="Memory space"
          value={space}
          onChange={(event) => setSpace(event.currentTarget.value as Space)}
        >
          {SPACES.map((name) => (
            <option key={name} value={name}>
              {SPACE_NAMES[name]}
            </option>
          ))}
        </select>
        <GoTo space={space} fault={fault} onEdit={() => setFault(undefined)} />
        {fault === undefined ? (
          <span class="details">{window && describeByte(window, cursor)}</span>
        ) : (
          <span class="details fault" role="alert" title={fault}>
            <Icon name="error" /> {fault}
          </span>
        )}
      </div>
      <HexGrid
        space={space}
        window={window}
        cursor={cursor}
        jumps={jumps}
        onMove={(offset) => {
          setFault(undefined);
          setCursors({ ...cursors, [space]: offset });
        }}
      />
    </div>
  );
}

leaveFunctionKeysToWorkbench();
render(<Memory />, document.getElementById('root')!);
