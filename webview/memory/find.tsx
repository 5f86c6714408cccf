import type { RefObject, VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { Matches, Space } from '../../src/views/memory-messages';
import { Action } from '../common/widgets';
import { host } from './host';

const HELP =
  'Find bytes (3E ?? C9), a word ($1234), "text", or what has changed, increased, decreased or is unchanged since the last stop';

interface FindProps {
  input: RefObject<HTMLInputElement | null>;
  space: Space;
  cursor: number;
  matches: Matches | undefined;
  onMatches(matches: Matches | undefined): void;
  onJump(offset: number): void;
}

function countOf({ count, offsets }: Matches, cursor: number): string {
  if (count === 0) return 'No results';
  return `${offsets.indexOf(cursor) + 1 || '?'} of ${count}`;
}

/** Enter searches again, since memory may have changed, and moves to the next match. */
export function Find({ input, space, cursor, matches, onMatches, onJump }: FindProps): VNode {
  const [narrow, setNarrow] = useState(false);
  const lastSearch = useRef({ from: 0, backwards: false });

  function step({ offsets }: Matches, from: number, backwards: boolean): void {
    const next = backwards
      ? (offsets.findLast((offset) => offset < from) ?? offsets.at(-1))
      : (offsets.find((offset) => offset > from) ?? offsets.at(0));
    if (next !== undefined) onJump(next);
  }

  host.useMessages((message) => {
    if (message.kind !== 'found' || message.matches.space !== space) return;
    onMatches(message.matches);
    step(message.matches, lastSearch.current.from, lastSearch.current.backwards);
  });

  function onKeyDown({ key, shiftKey }: KeyboardEvent): void {
    const query = input.current?.value ?? '';
    if (key === 'Escape') onMatches(undefined);
    if (key !== 'Enter') return;
    // A new search may begin with the byte at the cursor.
    lastSearch.current = { from: matches || shiftKey ? cursor : cursor - 1, backwards: shiftKey };
    host.send({ kind: 'search', space, query, narrow });
  }

  const stepButton = (label: string, icon: string, backwards: boolean): VNode => (
    <Action label={label} icon={icon} disabled={!matches?.count} onClick={() => step(matches!, cursor, backwards)} />
  );
  const unlisted = matches && matches.count > matches.offsets.length;
  return (
    <div class="find" role="search">
      <input
        ref={input}
        type="text"
        spellcheck={false}
        placeholder='Find: 3E ?? C9, "text", changed'
        title={HELP}
        aria-label={HELP}
        onInput={() => onMatches(undefined)}
        onKeyDown={onKeyDown}
      />
      <Action label="Find in Previous Results" icon="filter" pressed={narrow} onClick={() => setNarrow(!narrow)} />
      <span class="count" role="status">
        {matches && countOf(matches, cursor)}
        {unlisted && ` (first ${matches.offsets.length} shown)`}
      </span>
      {matches?.bytes && (
        <code class="searched-bytes truncate" title={`Searched for these bytes, in hex: ${matches.bytes}`}>
          {matches.bytes}
        </code>
      )}
      {stepButton('Previous Match', 'arrow-up', true)}
      {stepButton('Next Match', 'arrow-down', false)}
    </div>
  );
}
