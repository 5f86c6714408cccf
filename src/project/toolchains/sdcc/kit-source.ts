// Where devkitSMS comes from, for a user who has no copy.
import { UserError } from '../../../base/errors';
import { join, resolve } from '../../../base/paths';
import type { Host } from '../../../host/host';

/** The codes of the errors that the editor offers to fix. */
export const [NO_KIT, OLD_KIT] = ['no-devkitsms', 'old-devkitsms'];

export interface KitSource {
  repository: string;
  commit: string;
}

/** The version that Mode 4 was tried with. */
export const PINNED_KIT: KitSource = {
  repository: 'https://github.com/sverx/devkitSMS',
  commit: 'b81e40bfdcb837caa4e93df1086df6f03339a729',
};

/** The folder that the setting or MODE4_DEVKITSMS names. */
export function namedKitFolder({ environment }: Host, setting: string | undefined): string | undefined {
  const named = setting || environment.variable('MODE4_DEVKITSMS');
  return named ? resolve(named.replace(/^~(?=[\\/])/, () => environment.homeFolder)) : undefined;
}

/** Where a clone goes. Many Makefiles expect one in the home folder. */
export const kitFolder = (host: Host, setting: string | undefined): string =>
  namedKitFolder(host, setting) ?? join(host.environment.homeFolder, 'devkitSMS');

export function cloneCommands(path: string): string {
  const folder = path.replace(/^.*\s.*$/, '"$&"');
  return `'git clone ${PINNED_KIT.repository} ${folder}' and then 'git -C ${folder} checkout ${PINNED_KIT.commit}'`;
}

/** Makes `folder`, which must not exist. `onShare` goes from 0 to 1. Throws a `UserError`, and may then leave a part of it. */
export async function cloneKit(
  host: Host,
  { repository, commit }: KitSource,
  folder: string,
  signal: AbortSignal,
  onShare: (share: number) => void,
): Promise<void> {
  const cwd = host.environment.homeFolder;
  if (!host.processes.refusal && !host.processes.find('git', cwd))
    throw new UserError('Cannot clone devkitSMS: git is not installed.', {
      remedy: 'Install it from https://git-scm.com.',
    });
  const onOutput = (text: string): void => {
    const percent = [...text.matchAll(/Receiving objects: +(\d+)%/g)].at(-1)?.[1];
    if (percent) onShare(Number(percent) / 100);
  };
  for (const args of [
    ['clone', '--progress', '--no-checkout', '--', repository, folder],
    ['-C', folder, 'checkout', '--quiet', '--detach', commit, '--'],
  ]) {
    // There is no terminal in which to answer a prompt.
    const env = { GIT_TERMINAL_PROMPT: '0', LC_ALL: 'C' };
    const { exitCode, output } = await host.processes.run({ program: 'git', args, cwd, env, signal, onOutput });
    const reason = /^(?:fatal|error): (.*)/m.exec(output)?.[1] ?? 'git failed';
    if (exitCode !== 0) throw new UserError(`Cannot clone devkitSMS: ${reason.replace(/\.?\s*$/, '')}.`);
  }
}
