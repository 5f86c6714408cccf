// The name of a picture, in a play script or a gameplay test.
import type { ErrorText } from '../../base/diagnostic';
import { quoted } from '../../base/format';
import { dirname, extensionOf, resolveWritten } from '../../base/paths';
import type { MachineConfig } from '../../core/config';
import type { Host } from '../../host/host';
import { withTargetName } from '../targets';

export type NamedConsole = Pick<MachineConfig, 'model' | 'region'>;

export function screenshotNameError(name: string): Required<ErrorText> | undefined {
  const field = /\{(?!(?:model|region|target)\})[^}]*\}?/.exec(name)?.[0];
  if (field) return { message: `${quoted(field)} has no meaning here.`, remedy: 'Use {model}, {region} or {target}.' };
  if (extensionOf(name) !== '.png') return { message: 'A screenshot is a PNG file.', remedy: 'End its name in .png.' };
  return undefined;
}

/** Fills in `{model}`, `{region}` and `{target}`. The name is as seen from `testFile`. */
export function screenshotFile(
  host: Host,
  testFile: string,
  written: string,
  { model, region }: NamedConsole,
  target?: string,
): { name: string; path: string } {
  const name = withTargetName(written, target).replaceAll('{model}', model).replaceAll('{region}', region);
  const folder = dirname(testFile);
  return { name, path: host.files.find(folder, name) ?? resolveWritten(folder, name) };
}
