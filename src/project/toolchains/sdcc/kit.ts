// Finds the user's copy of devkitSMS.
import { UserError } from '../../../base/errors';
import { basename, dirname, join } from '../../../base/paths';
import type { Disk } from '../../disk';
import { isHiddenFolder } from '../../rom/nearby';
import type { PlanContext } from './c-programs';
import { cloneCommands, kitFolder, namedKitFolder, NO_KIT } from './kit-source';

export interface Kit {
  folder: string;
  includeDirs: string[];
  /** The path of one of its files, such as `crt0_sms.rel` or `SMSlib.lib`. */
  find(name: string): string | undefined;
}

/** As in its repository, as its manual has it copied into a project, and as it is installed. */
const FOLDERS = [
  ...['SMSlib', 'PSGlib', 'SGlib', 'MBMlib'].flatMap((name) => [name, `${name}/src`]),
  ...['crt0', '.', 'lib', 'lib/z80', 'include'],
];
const ESSENTIAL = [['crt0_sms.rel'], ['SMSlib.h'], ['SMSlib.lib', 'SMSlib_GG.lib']];

/** From August 2022 on, the header says which functions take their arguments in registers. */
export const isCurrentHeader = (text: string): boolean => text.includes('__sdcccall');

/** A kit counts only if it is whole and suits this SDCC. */
function kitIn(
  disk: Disk,
  folder: string,
  folders = FOLDERS.flatMap((name) => disk.find(folder, name, 'folder') ?? []),
): Kit | undefined {
  const find = (name: string): string | undefined => folders.map((path) => disk.find(path, name)).find(Boolean);
  if (!ESSENTIAL.every((names) => names.some(find)) || !isCurrentHeader(disk.tryReadText(find('SMSlib.h')!) ?? ''))
    return undefined;
  const headers = ['SMSlib.h', 'PSGlib.h', 'SGlib.h', 'MBMlib.h'].flatMap((name) => find(name) ?? []);
  return { folder, includeDirs: [...new Set(headers.map((path) => dirname(path)))], find };
}

/** `folder` is the project's. A script's project gives `expected`, the clones that the script names; loose files then do not count. Throws a `UserError` if the setting is wrong. */
export function tryFindKit(
  { graph: { disk }, request, sdcc }: PlanContext,
  folder: string,
  expected?: string[],
): Kit | undefined {
  const { host } = disk;
  const inner = disk.list(folder, 'folder').filter((path) => !isHiddenFolder(path));
  const clones = [...inner, ...inner.flatMap((path) => disk.list(path, 'folder'))].filter((path) =>
    /^devkitsms/i.test(basename(path)),
  );
  const firstIn = (places: string[]): Kit | undefined =>
    places.reduce<Kit | undefined>((kit, path) => kit ?? kitIn(disk, path), undefined);
  const own = firstIn(expected ? [...new Set(expected), ...clones] : [...clones, folder]);
  if (own) return own;

  const named = namedKitFolder(host, request.devkitsms);
  if (named) {
    const kit = kitIn(disk, named);
    if (kit || !host.files.kindOf(named)) return kit;
    throw new UserError(
      `${named} does not hold a devkitSMS for SDCC 4.2 or later, with crt0_sms.rel, SMSlib.h and SMSlib.lib.`,
      {
        code: 'bad-devkitsms',
        remedy: 'Correct the setting mode4.devkitsms or the variable MODE4_DEVKITSMS, or bring that copy up to date.',
      },
    );
  }
  const beside = [dirname(folder), dirname(dirname(sdcc.compiler))].map((path) => join(path, 'devkitSMS'));
  return (
    kitIn(disk, dirname(dirname(sdcc.compiler)), [...sdcc.libraryDirs, ...sdcc.includeDirs]) ??
    firstIn([...beside, kitFolder(host, undefined), '/opt/devkitSMS'])
  );
}

/** `cause` is a sentence without its full stop. */
export function noKitError({ graph: { disk }, request }: PlanContext, cause: string): UserError {
  const named = namedKitFolder(disk.host, request.devkitsms);
  return new UserError(
    `${cause}, and ${named ? `there is no devkitSMS at ${named}` : 'no copy of devkitSMS was found'}.`,
    {
      code: NO_KIT,
      remedy: `Get it with ${cloneCommands(kitFolder(disk.host, named))}. If you have one, name its folder in the setting mode4.devkitsms or in MODE4_DEVKITSMS.`,
    },
  );
}

/** `folder` is the project's. Throws a `UserError` if there is no kit. */
export function findKit(context: PlanContext, folder: string): Kit {
  const kit = tryFindKit(context, folder);
  if (!kit) throw noKitError(context, 'This program uses SMSlib or PSGlib');
  return kit;
}
