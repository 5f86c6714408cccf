import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import * as v from 'valibot';
import { natural } from '../../src/base/schema';
import { SpaceSchema, type Matches, type MemoryWindow, type Space, SPACES } from '../../src/views/memory-messages';
import { usePersistedState } from '../common/host';
import { Action, GameName, Icon } from '../common/widgets';
import { describeByte } from './describe';
import { Find } from './find';
import { HexGrid } from './hex-grid';
import { host } from './host';

const SPACE_NAMES: Record<Space, string> = { cpu: 'CPU', vram: 'VRAM', cram: 'CRAM', rom: 'ROM', sram: 'Cart RAM' };
/** The CPU's view opens on RAM. */
const FIRST_CURSORS = { cpu: 0xc000, vram: 0, cram: 0, rom: 0, sram: 0 };
const GO_TO = 'Go to address, label or expression';

const CursorsSchema = v.object({ cpu: natural, vram: natural, cram: natural, rom: natural, sram: natural });

/** One session's memory: the bar, and the bytes under it. */
export function MemoryBrowser({ game }: { game: string }): VNode {
  const goTo = useRef<HTMLInputElement>(null);
  const find = useRef<HTMLInputElement>(null);
  const [space, setSpace] = usePersistedState('space', SpaceSchema, 'cpu');
  const [cursors, setCursors] = usePersistedState('cursors', CursorsSchema, FIRST_CURSORS);
  const [latest, setLatest] = useState<MemoryWindow>();
  const [found, setFound] = useState<Matches>();
  const [error, setError] = useState<string>();
  const [jump, setJump] = useState({ takesFocus: true });
  const window = latest?.space === space ? latest : undefined;
  const matches = found?.space === space ? found : undefined;
  const cursor = Math.max(0, Math.min(cursors[space], (window?.size ?? Infinity) - 1));
  const writable = space !== 'rom' && window?.size !== 0;

  function move(offset: number, within = space): void {
    setError(undefined);
    setSpace(within);
    setCursors({ ...cursors, [within]: offset });
  }

  host.useMessages((message) => {
    if (message.kind === 'memory') setLatest(message.window);
    if (message.kind === 'refused') setError(message.reason);
    if (message.kind === 'located') {
      move(message.offset, message.space);
      setJump({ takesFocus: true });
    }
  });

  const goToLastWrite = (): void => host.send({ kind: 'goToLastWrite', space, offset: cursor });

  /** Here, as in an editor, Find and Go To apply to the focused view, so VS Code must not act on them too. */
  function onKeyDown(event: KeyboardEvent): void {
    const box = (event.ctrlKey || event.metaKey) && !event.shiftKey && !event.altKey && { f: find, g: goTo }[event.key];
    if (box) box.current?.focus();
    else if (event.altKey && !event.ctrlKey && event.code === 'KeyW' && writable) goToLastWrite();
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  return (
    <div class="memory column" onKeyDown={onKeyDown}>
      <div
        class="bar wrap-row"
        onInput={() => setError(undefined)}
        onFocusIn={({ target }) => target instanceof HTMLInputElement && target.select()}
      >
        <GameName name={game} onClick={() => host.send({ kind: 'chooseGame' })} />
        <select
          aria-label="Memory space"
          value={space}
          onInput={(event) => setSpace(event.currentTarget.value as Space)}
        >
          {SPACES.map((name) => (
            <option key={name} value={name}>
              {SPACE_NAMES[name]}
            </option>
          ))}
        </select>
        <input
          ref={goTo}
          class="go-to"
          type="text"
          spellcheck={false}
          placeholder="Go to address or label"
          aria-label={GO_TO}
          onKeyDown={({ key, currentTarget: { value: expression } }) => {
            if (key === 'Enter' && expression.trim() !== '') host.send({ kind: 'locate', expression, space });
          }}
        />
        <Action label="Go to Last Write (Alt+W)" icon="history" disabled={!writable} onClick={goToLastWrite} />
        <Find
          input={find}
          space={space}
          cursor={cursor}
          matches={matches}
          onMatches={setFound}
          onJump={(offset) => {
            move(offset);
            setJump({ takesFocus: false });
          }}
        />
        {error === undefined ? (
          <span class="details truncate">{window && describeByte(window, cursor)}</span>
        ) : (
          <span class="details truncate error" role="alert">
            <Icon name="error" /> {error}
          </span>
        )}
      </div>
      <HexGrid space={space} window={window} cursor={cursor} matches={matches} jump={jump} onMove={move} />
    </div>
  );
}
