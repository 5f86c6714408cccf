import type { VNode } from 'preact';
import { plural } from '../../src/base/format';
import type { Field, FieldGroup, Form, Preview } from '../../src/views/art-messages';

interface Props {
  form: Form;
  sizes: Preview['sizes'];
  onChange(changes: Form): void;
}

type FieldProps<Kind extends Field['kind']> = Props & { field: Extract<Field, { kind: Kind }> };

function Switch({ field: { key, label, needs = {} }, form, onChange }: FieldProps<'switch'>): VNode {
  const disabled = Object.entries(needs).some(([other, value]) => (form[other] ?? false) !== value);
  return (
    <label class="tick">
      <input
        type="checkbox"
        checked={form[key] === true && !disabled}
        disabled={disabled}
        onChange={(event) => onChange({ [key]: event.currentTarget.checked })}
      />
      {label}
    </label>
  );
}

function TextBox({ field, form, onChange }: FieldProps<'text' | 'output'>): VNode {
  return (
    <input
      type="text"
      id={field.key}
      value={String(form[field.key] ?? '')}
      placeholder={field.kind === 'text' ? field.placeholder : 'none'}
      spellcheck={false}
      onInput={(event) => onChange({ [field.key]: event.currentTarget.value })}
    />
  );
}

function Choice({ field: { key, choices }, form, onChange }: FieldProps<'choice'>): VNode {
  return (
    <select id={key} value={String(form[key])} onChange={(event) => onChange({ [key]: event.currentTarget.value })}>
      {choices.map(({ value, label }) => (
        <option key={value} value={value}>
          {label}
        </option>
      ))}
    </select>
  );
}

function Output(props: FieldProps<'output'>): VNode {
  const { field, form, sizes, onChange } = props;
  const { key, label, formats } = field;
  const name = String(form[key] ?? '').trim();
  const formatOf = (text: string): string | undefined =>
    formats.find(({ ending }) => text.toLowerCase().endsWith(ending))?.ending;
  const withoutFormat = (text: string): string => {
    const ending = formatOf(text);
    return ending ? withoutFormat(text.slice(0, -ending.length)) : text;
  };
  return (
    <div class="output" data-output={key}>
      <label for={key} class="truncate">
        {label}
      </label>
      <span class="muted size">{Object.hasOwn(sizes, key) && plural(sizes[key], 'byte')}</span>
      <TextBox {...props} />
      <select
        aria-label={`${label} format`}
        disabled={name === '' || formats.length === 1}
        value={formatOf(name) ?? formats[0].ending}
        onChange={(event) => onChange({ [key]: withoutFormat(name) + event.currentTarget.value })}
      >
        {formats.map(({ ending, title }) => (
          <option key={ending} value={ending}>
            {title}
          </option>
        ))}
      </select>
    </div>
  );
}

function Control({ field, ...props }: Props & { field: Field }): VNode {
  if (field.kind === 'switch') return <Switch {...props} field={field} />;
  if (field.kind === 'output') return <Output {...props} field={field} />;
  return (
    <div class="row">
      <label for={field.key}>{field.label}</label>
      {field.kind === 'text' ? <TextBox {...props} field={field} /> : <Choice {...props} field={field} />}
    </div>
  );
}

export function Settings({ groups, ...props }: Props & { groups: FieldGroup[] }): VNode {
  return (
    <>
      {groups.map(({ title, fields }) => (
        <fieldset key={title}>
          <legend>{title}</legend>
          {fields.map((field) => (
            <Control key={field.key} {...props} field={field} />
          ))}
        </fieldset>
      ))}
    </>
  );
}
