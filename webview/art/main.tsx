import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { ToPageSchema, type Form, type Preview, type ToHost, type ToPage } from '../../src/views/art-messages';
import { connect } from '../common/host';
import { Results } from './results';
import { Settings } from './settings';
import './art.css';

const host = connect<ToPage, ToHost>(ToPageSchema);

function ArtView(): VNode | null {
  const [name, setName] = useState('');
  const [form, setForm] = useState<Form>();
  const [preview, setPreview] = useState<Preview>();
  const [isBusy, setBusy] = useState(true);
  host.useMessages((message) => {
    setBusy(message.kind !== 'preview');
    if (message.kind === 'preview') setPreview(message.preview);
    if (message.kind !== 'opened') return;
    setName(message.name);
    setForm(message.form);
  });
  if (!form) return null;

  const change = (changes: Partial<Form>): void => {
    setForm({ ...form, ...changes });
    host.send({ kind: 'change', form: { ...form, ...changes } });
  };
  const hasFiles = Object.keys(preview?.sizes ?? {}).length > 0;
  const canWrite = hasFiles && !preview?.findings.some(({ severity }) => severity === 'error');
  return (
    <div class="art" aria-busy={isBusy}>
      {isBusy && <div class="progress" role="progressbar" aria-label="Converting" />}
      <main>
        <h1>{name}</h1>
        {preview && <Results preview={preview} />}
      </main>
      <aside>
        <Settings form={form} sizes={preview?.sizes ?? {}} onChange={change} />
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
        <p class="muted">A picture in mode4.json is converted by every build, so its files stay up to date.</p>
      </aside>
    </div>
  );
}

host.mount(<ArtView />);
