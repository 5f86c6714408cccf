// The list of slots behind Save State and Load State.
import { STATE_SLOTS } from '../../views/feed-messages';
import type { StoredState } from '../../project/saves/state-files';
import { heading, pick, type Choice } from './quick-picks';
import type { SessionLink } from './session-link';

type Slot = Pick<StoredState, 'slot' | 'replaced'>;

function describe(state: StoredState | undefined): string {
  if (!state) return 'Empty';
  const time = new Date(state.savedAt).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'medium' });
  return `${time}, ${state.frame === undefined ? 'cannot be read' : `frame ${state.frame}`}`;
}

export async function pickSlot(link: SessionLink, purpose: 'saveState' | 'loadState'): Promise<Slot | undefined> {
  const states = await link.request({ kind: 'listStates' }, (answer) =>
    answer.kind === 'states' ? answer.states : undefined,
  );
  if (!states) return undefined;
  const items = Array.from({ length: STATE_SLOTS }, (_, index): Choice<Slot> => {
    const slot = index + 1;
    const state = states.find((each) => each.slot === slot && !each.replaced);
    return { label: `Slot ${slot}`, description: describe(state), value: { slot, replaced: false } };
  });
  const start = items[link.lastSlot - 1].value;
  if (purpose === 'saveState')
    return pick(link.name, 'Select the slot to save to (its current state is kept as a backup)', items, start);
  const replaced = states
    .filter((state) => state.replaced)
    .map((state) => ({ label: `Previous in slot ${state.slot}`, description: describe(state), value: state }));
  return pick<Slot>(link.name, 'Select the slot to load', [...items, heading('Replaced states'), ...replaced], start);
}
