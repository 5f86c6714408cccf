// A stand-in for devkitSMS, with its names and layout. Each version's header and library give a number of their own.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { findSdcc } from '../../scripts/setup/sdcc.mjs';
import { Tree, type Files } from '../project/support';
import { GAME } from './sdcc';

const kits = new Map<number, Files>();

export function mockKit(version: number): Files {
  if (kits.has(version)) return kits.get(version)!;
  const tree = new Tree({
    'crt0.s': GAME['crt0.s'],
    'lib.s': `.area _CODE\n_library_version::\nld a, #${version}\n_on_frame::\nret\n`,
  });
  const run = (name: string, ...args: string[]) =>
    execFileSync(join(dirname(findSdcc()!), name), args, { cwd: tree.root });
  for (const name of ['crt0', 'lib']) run('sdasz80', '-g', '-o', `${name}.rel`, `${name}.s`);
  run('sdar', '-rc', 'lib.lib', 'lib.rel');
  const library = readFileSync(tree.path('lib.lib'));
  kits.set(version, {
    'crt0/crt0_sms.rel': readFileSync(tree.path('crt0.rel')),
    'SMSlib/SMSlib.lib': library,
    'SMSlib/SMSlib_GG.lib': library,
    'SMSlib/src/SMSlib.h': `#define HEADER_VERSION ${version}\nchar library_version(void) __sdcccall(1);\n`,
    'SMSlib/src/peep-rules.txt': '\n',
  });
  return kits.get(version)!;
}

/** A repository whose first commit has version 1, and whose latest has version 2. */
export function mockKitRepository() {
  const tree = new Tree();
  const git = (...args: string[]) =>
    execFileSync(
      'git',
      ['-c', 'user.name=Test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false', ...args],
      {
        cwd: tree.root,
        encoding: 'utf8',
        stdio: 'pipe',
      },
    ).trim();
  git('init');
  const [commit] = [1, 2].map((version) => {
    tree.write(mockKit(version));
    git('add', '.');
    git('commit', '-m', `Version ${version}`);
    return git('rev-parse', 'HEAD');
  });
  return { repository: tree.root, commit };
}

/** A project for Windows that commits a header from before SDCC 4.2, and no library. */
export const OLD_PROJECT = {
  'build.bat': [
    'sdcc -c -mz80 --peep-file ..\\SMSlib\\peep-rules.txt main.c',
    'sdcc -o game.ihx -mz80 --no-std-crt0 --data-loc 0xC000 ..\\crt0\\crt0b_sms.rel main.rel SMSlib.lib',
    'ihx2sms game.ihx game.sms',
  ].join('\r\n'),
  'lib/SMSlib.h': '#define HEADER_VERSION 9\nchar library_version(void);\n',
  'main.c': `#include "lib\\smslib.h"
unsigned int result;
void main(void) {
  result = HEADER_VERSION * 10 + library_version();
  result += 0x100;
}
`,
};
