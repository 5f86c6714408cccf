import { deepEqual } from '../../base/equal';
import { sleep, type Host } from '../../host/host';
import { stampsOf, type Stamps } from '../../project/build/stamps';

/** A file that has not changed for this long counts as completely written. */
const QUIET_MS = 100;
/** How long a new ROM waits for its symbols, or new symbols for their ROM. */
const MAX_WAIT_MS = 2000;

const isSymbolFile = (path: string): boolean => !/\.(json|sms|gg|sg|sc|bin|rom|zip)$/i.test(path);

/** Whether the ROM and its symbols are both new or both old, and none has been deleted. */
function isConsistent(romPath: string, before: Stamps, now: Stamps): boolean {
  const existed = Object.keys(before).filter((path) => before[path] !== '');
  if (existed.some((path) => now[path] === '' || now[path].startsWith('0 '))) return false;
  const symbols = existed.filter((path) => path !== romPath && isSymbolFile(path));
  const changed = (path: string): boolean => now[path] !== before[path];
  return symbols.length === 0 || symbols.some(changed) === changed(romPath);
}

/**
 * Waits for the tools that build a ROM to finish, as they write it and its symbols one after the other. False if they
 * have written nothing: saving a source file changes neither the program nor its lines.
 */
export async function waitForExternalBuild(
  host: Host,
  romPath: string,
  before: Stamps,
  checkCurrent: () => void,
): Promise<boolean> {
  const paths = Object.keys(before);
  let last = stampsOf(host, paths);
  if (deepEqual(last, before)) return false;
  for (let quiet = 0; quiet < (isConsistent(romPath, before, last) ? QUIET_MS : MAX_WAIT_MS);) {
    await sleep(host.clock, QUIET_MS);
    checkCurrent();
    const now = stampsOf(host, paths);
    quiet = deepEqual(now, last) ? quiet + QUIET_MS : 0;
    last = now;
  }
  return true;
}
