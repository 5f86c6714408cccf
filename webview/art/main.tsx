import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import * as v from 'valibot';
import {
  FormSchema,
  SubjectSchema,
  ToPageSchema,
  type FieldGroup,
  type Form,
  type Preview,
  type ToHost,
  type ToPage,
} from '../../src/views/art-messages';
import { connect, usePersistedState } from '../common/host';
import { IncludeLines } from './frame';
import { Results } from './results';
import { Settings } from './settings';
import './art.css';

const host = connect<ToPage, ToHost>(ToPageSchema);

const NOUNS = { image: 'picture', map: 'map', sprite: 'sprite sheet' };

function ArtView(): VNode | null {
  // The extension reads these two to open the page again after a window reload.
  const [subject, setSubject] = usePersistedState('subject', v.optional(SubjectSchema), undefined);
  const [edits, setEdits] = usePersistedState('edits', FormSchema, {});
  const [opened, setOpened] = useState<{ name: string; form: Form; groups: FieldGroup[] }>();
  const [preview, setPreview] = useState<Preview>();
  const [isBusy, setBusy] = useState(true);
  host.useMessages((message) => {
    setBusy(message.kind !== 'preview');
    if (message.kind === 'preview') setPreview(message.preview);
    if (message.kind !== 'opened') return;
    setOpened(message);
    setSubject(message.subject);
    setEdits(message.edits);
  });
  if (!opened || !subject) return null;

  const change = (changes: Form): void => {
    setEdits({ ...edits, ...changes });
    host.send({ kind: 'change', form: changes });
  };
  const hasFiles = Object.keys(preview?.sizes ?? {}).length > 0;
  const canWrite = hasFiles && !preview?.findings.some(({ severity }) => severity === 'error');
  const lines = preview?.includeLines;
  return (
    <div class="art" aria-busy={isBusy}>
      {isBusy && <div class="progress" role="progressbar" aria-label="Converting" />}
      <main>
        <h1>{opened.name}</h1>
        {preview && <Results preview={preview} />}
        {lines && <IncludeLines lines={lines} onCopy={() => host.send({ kind: 'copy', text: lines })} />}
      </main>
      <aside>
        <div class="buttons wrap-row">
          <button type="button" class="primary" disabled={!canWrite} onClick={() => host.send({ kind: 'declare' })}>
            {preview?.isDeclared ? 'Update' : 'Add to'} mode4.json
          </button>
          <button
            type="button"
            class="primary secondary"
            disabled={!canWrite}
            onClick={() => host.send({ kind: 'write' })}
          >
            Write Files
          </button>
        </div>
        <p class="muted">
          A {NOUNS[subject.kind]} in mode4.json is converted by every build, so its files stay up to date.
        </p>
        <Settings
          groups={preview?.groups ?? opened.groups}
          form={{ ...opened.form, ...edits }}
          sizes={preview?.sizes ?? {}}
          onChange={change}
        />
      </aside>
    </div>
  );
}

host.mount(<ArtView />);
