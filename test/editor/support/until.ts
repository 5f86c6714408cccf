import { setTimeout as sleep } from 'node:timers/promises';

/** How long a wait lasts before it fails. Only a failing test waits this long, so it allows for a very busy machine. */
export const PATIENCE = Number(process.env.MODE4_WAIT_SECONDS ?? 60) * 1000;

/** Polls until `probe` gives something truthy, and returns it. The probe looks, and does not act. */
export async function until<T>(what: string, probe: () => T | PromiseLike<T>, timeout = PATIENCE) {
  const deadline = Date.now() + timeout;
  for (;;) {
    const found = await probe();
    if (found) return found;
    if (Date.now() > deadline) throw new Error(`Waited ${timeout / 1000} s in vain for ${what}.`);
    await sleep(50);
  }
}
