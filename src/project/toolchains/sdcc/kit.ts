// Finds the user's copy of devkitSMS.
import { UserError } from '../../../base/errors';
import { join } from '../../../base/paths';
import type { PlanContext } from './c-programs';

export interface Kit {
  includeDirs: string[];
  /** The path of one of its files, such as `crt0_sms.rel` or `SMSlib.lib`. */
  find(name: string): string | undefined;
}

const FOLDERS = ['crt0', 'SMSlib', 'SMSlib/src', 'PSGlib', 'PSGlib/src'];

/** `folder` is the project's. Throws a `UserError` if there is no kit. */
export function findKit({ graph: { disk }, request }: PlanContext, folder: string): Kit {
  const named = request.devkitsms || disk.host.environment.variable('MODE4_DEVKITSMS');
  const root = [join(folder, 'devkitSMS'), named].find((path) => path && disk.find(path, 'SMSlib/SMSlib.lib'));
  if (!root) {
    const remedy =
      'Clone https://github.com/sverx/devkitSMS, and name its folder in the setting mode4.devkitsms or in MODE4_DEVKITSMS.';
    throw new UserError('This program uses devkitSMS, which was not found.', { code: 'no-devkitsms', remedy });
  }
  const folders = FOLDERS.flatMap((name) => disk.find(root, name, 'folder') ?? []);
  return {
    includeDirs: folders.filter((path) => path.endsWith('src')),
    find: (name) => folders.map((path) => disk.find(path, name)).find(Boolean),
  };
}
