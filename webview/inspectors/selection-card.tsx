import type { VNode } from 'preact';
import type { Selection, Subject } from '../../src/views/inspector-messages';
import { useWindowEvent } from '../common/hooks';
import { Action } from '../common/widgets';
import { host } from '../screen/host';
import { type Picked, useInspectorState } from './context';
import { subjectsOf, titleOf } from './describe';
import { Editor } from './editors';
import { Origins, type Trace } from './origins';
import { TabButton } from './section';

const MAX_LINKS = 8;

interface CardProps {
  picked: Picked;
  selection: Selection | undefined;
  trace: Trace;
  onTraceAgain(): void;
}

/** What a subject uses, or for a tile what uses it. */
function relatedSubjects({ subject, tiles, cells, sprites }: Selection): Subject[] {
  if (subject.kind !== 'tile') return tiles.map((tile) => ({ kind: 'tile', tile }));
  return [
    ...sprites.map((sprite): Subject => ({ kind: 'sprite', sprite })),
    ...cells.map(({ column, row }): Subject => ({ kind: 'cell', column, row })),
  ];
}

const stepEdits = (direction: 'undo' | 'redo'): void => host.send({ kind: 'stepEdits', direction });

/** They act on the edits of every item, not only on those of the selected one. */
function EditActions({ selection: { canUndo, canRedo } }: { selection: Selection }): VNode {
  useWindowEvent('keydown', (event) => {
    const key = event.ctrlKey || event.metaKey ? event.key.toLowerCase() : '';
    // Text that is being typed has an undo of its own.
    if ((key !== 'z' && key !== 'y') || event.altKey || event.target instanceof HTMLInputElement) return;
    event.preventDefault();
    stepEdits(key === 'y' || event.shiftKey ? 'redo' : 'undo');
  });
  return (
    <>
      <Action label="Undo Edit" icon="discard" disabled={!canUndo} onClick={() => stepEdits('undo')} />
      <Action label="Redo Edit" icon="redo" disabled={!canRedo} onClick={() => stepEdits('redo')} />
      <Action
        label="Apply to Source"
        icon="save"
        onClick={() => host.send({ kind: 'control', control: 'applyToSource' })}
      >
        {canUndo && <span class="unless-narrow">Apply to Source</span>}
      </Action>
    </>
  );
}

/** The selected item: related items, its editor, and the code that wrote it. */
export function SelectionCard({ picked, selection, trace, onTraceAgain }: CardProps): VNode {
  const { pick, line, inTab } = useInspectorState();
  useWindowEvent('keydown', (event) => event.key === 'Escape' && !event.defaultPrevented && pick(undefined));
  const { pixel } = trace.origins ?? {};
  const isPixel = picked.kind === 'pixel';
  const title = !isPixel ? titleOf(picked) : pixel ? `Pixel ${pixel.x}, ${pixel.y} of frame ${pixel.frame}` : 'Pixel';
  const links = isPixel ? pixel && subjectsOf(pixel) : selection && relatedSubjects(selection);
  return (
    <section class="card" aria-label="Selection">
      <header>
        <strong role="status">{title}</strong>
        {selection && <EditActions selection={selection} />}
        {!isPixel && (
          <Action
            label="Copy as .db Lines"
            icon="copy"
            onClick={() => host.send({ kind: 'copySource', subject: picked, line })}
          />
        )}
        <Action label="Refresh Origins" icon="refresh" onClick={onTraceAgain} />
        {!inTab && <TabButton inspector="selection" />}
        <Action label="Close (Escape)" icon="close" onClick={() => pick(undefined)} />
      </header>
      <div class="content">
        <div class="related wrap-row">
          {links && picked.kind === 'tile' && (
            <span class="muted">{links.length > 0 ? 'Used by' : 'Nothing uses it.'}</span>
          )}
          {links?.slice(0, MAX_LINKS).map((subject) => (
            <button key={titleOf(subject)} type="button" class="link" onClick={() => pick(subject)}>
              {titleOf(subject)}
            </button>
          ))}
          {links && links.length > MAX_LINKS && <span class="muted">and {links.length - MAX_LINKS} more</span>}
          {pixel?.reason && <span class="muted">{pixel.reason}</span>}
        </div>
        {!isPixel && selection && <Editor {...selection} />}
        <Origins trace={trace} />
      </div>
    </section>
  );
}
