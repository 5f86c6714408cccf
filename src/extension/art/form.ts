// Carries an asset's settings between mode4.json and the Convert page's form.
import { readTileNumber } from '../../assets/pictures/options';
import { resolveWritten, writtenPath } from '../../base/paths';
import { isRecord } from '../../base/schema';
import { type AssetSettings } from '../../project/assets/declare';
import type { Field, Form } from '../../views/art-messages';

/** A form's paths start at the source, and those of mode4.json at that file. */
export interface Folders {
  source: string;
  project: string;
}

const moved = (path: string, from: string, to: string): string => writtenPath(to, resolveWritten(from, path));

/** The name after the slash is the user's, and may hold more of them. */
function splitKey(key: string): [outer: string, inner?: string] {
  const slash = key.indexOf('/');
  return slash < 0 ? [key] : [key.slice(0, slash), key.slice(slash + 1)];
}

function fieldValue(field: Field, setting: unknown, { source, project }: Folders): Form[string] {
  if (field.kind === 'switch') return typeof setting === 'boolean' ? setting : field.default;
  if (setting === undefined) return field.kind === 'choice' ? field.choices[0].value : '';
  if (field.kind === 'choice') return String(setting).trim().toLowerCase();
  const items = [setting].flat().map(String);
  const holdsPaths = field.kind === 'output' || (field.kind === 'text' && field.holds === 'paths');
  return holdsPaths ? items.map((path) => moved(path, project, source)).join('; ') : items.join(', ');
}

export function formOf(fields: Field[], settings: AssetSettings, folders: Folders): Form {
  const settingAt = ([outer, inner]: ReturnType<typeof splitKey>): unknown => {
    const value = settings[outer];
    if (inner === undefined) return value;
    return isRecord(value) && Object.hasOwn(value, inner) ? value[inner] : undefined;
  };
  return Object.fromEntries(
    fields.map((field) => [field.key, fieldValue(field, settingAt(splitKey(field.key)), folders)]),
  );
}

/** Undefined for a default. Text that makes no sense is passed on, so that mode4.json's own checks say why. */
function settingValue(field: Field, value: Form[string] | undefined, { source, project }: Folders): unknown {
  if (field.kind === 'switch') return value === field.default ? undefined : value;
  const text = String(value ?? '').trim();
  if (text === '') return undefined;
  if (field.kind === 'choice') {
    if (text === field.choices[0].value) return undefined;
    return /^\d+$/.test(text) ? Number(text) : text;
  }
  if (field.kind === 'output') return moved(text, source, project);
  if (field.holds === 'paths') {
    const paths = text.split(/\s*;\s+/).map((path) => moved(path, source, project));
    return paths.length > 1 ? paths : paths[0];
  }
  if (field.holds === 'tile') return (readTileNumber(text) ?? text) || undefined;
  const pair = /^(-?\d+)\s*[,x× ]\s*(-?\d+)$/i.exec(text);
  return pair ? [Number(pair[1]), Number(pair[2])] : text;
}

/** Without the settings that are the default. */
export function settingsOf(fields: Field[], form: Form, folders: Folders): AssetSettings {
  const settings: AssetSettings = {};
  for (const field of fields) {
    const value = settingValue(field, form[field.key], folders);
    const [outer, inner] = splitKey(field.key);
    if (value === undefined) continue;
    settings[outer] = inner === undefined ? value : { ...(settings[outer] as object), [inner]: value };
  }
  return settings;
}
