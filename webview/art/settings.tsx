import type { VNode } from 'preact';
import type { Form, OutputKind, Preview, Switch } from '../../src/views/art-messages';

const FORMATS = { '.bin': 'Bytes', '.inc': 'Source', '.zx7': 'ZX7', '.psgcompr': 'PS Gaiden' };
type Extension = keyof typeof FORMATS;

const OUTPUTS: [kind: OutputKind, label: string, extensions: Extension[]][] = [
  ['tiles', 'Tiles', ['.bin', '.inc', '.zx7', '.psgcompr']],
  ['tilemap', 'Tilemap', ['.bin', '.inc', '.zx7']],
  ['palette', 'Palette', ['.bin', '.inc', '.zx7']],
  ['definitions', 'Definitions', ['.inc']],
];

interface Props {
  form: Form;
  sizes: Preview['sizes'];
  onChange(changes: Partial<Form>): void;
}

export function Settings({ form, sizes, onChange }: Props): VNode {
  const checkbox = (name: Switch, label: string, disabled = false): VNode => (
    <label class="tick">
      <input
        type="checkbox"
        checked={form[name] && !disabled}
        disabled={disabled}
        onChange={(event) => onChange({ [name]: event.currentTarget.checked })}
      />
      {label}
    </label>
  );
  const field = (name: OutputKind | 'tileOffset' | 'paletteFrom', placeholder: string): VNode => (
    <input
      type="text"
      id={name}
      value={form[name]}
      placeholder={placeholder}
      spellcheck={false}
      onInput={(event) => onChange({ [name]: event.currentTarget.value })}
    />
  );
  return (
    <>
      <fieldset>
        <legend>Tiles</legend>
        {checkbox('dedupe', 'Remove duplicates')}
        {checkbox('mirror', 'Remove mirrored tiles', !form.dedupe || form['8x16'])}
        {checkbox('8x16', '8 × 16 sprites')}
        <div class="row">
          <label for="tileOffset">First tile</label>
          {field('tileOffset', '0, $100 or next')}
        </div>
      </fieldset>
      <fieldset>
        <legend>Tilemap</legend>
        {checkbox('spritePalette', 'Use the sprite palette')}
        {checkbox('priority', 'In front of sprites')}
      </fieldset>
      <fieldset>
        <legend>Palette</legend>
        {checkbox('gg', 'Game Gear colours')}
        {checkbox('fullPalette', 'Write unused entries too')}
        {checkbox('bothPalettes', 'Both palettes (32 entries)')}
        <div class="row">
          <label for="paletteFrom">Copy from</label>
          {field('paletteFrom', 'another picture')}
        </div>
      </fieldset>
      <fieldset class="files">
        <legend>Files</legend>
        {OUTPUTS.map(([kind, label, extensions]) => (
          <div class="output" key={kind} data-output={kind}>
            <label for={kind}>{label}</label>
            <span class="muted size">
              {sizes[kind] !== undefined && `${sizes[kind].toLocaleString('en-US')} bytes`}
            </span>
            {field(kind, 'none')}
            <select
              aria-label={`${label} format`}
              disabled={form[kind].trim() === '' || extensions.length === 1}
              value={
                extensions.find((extension) => form[kind].trim().toLowerCase().endsWith(extension)) ?? extensions[0]
              }
              onChange={(event) =>
                onChange({
                  [kind]: form[kind].trim().replace(/(\.(bin|inc|zx7|psgcompr))*$/i, event.currentTarget.value),
                })
              }
            >
              {extensions.map((extension) => (
                <option key={extension} value={extension}>
                  {FORMATS[extension]}
                </option>
              ))}
            </select>
          </div>
        ))}
      </fieldset>
    </>
  );
}
