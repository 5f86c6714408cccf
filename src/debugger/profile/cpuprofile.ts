import type { Profile } from './profile-messages';

/** Viewers that count samples need this many to get the shares right. */
const SAMPLES = 4000;

/**
 * The text of a V8 `.cpuprofile`. Times are the console's, and a node's `hitCount` is its exact cycles. The samples
 * are in the order of the tree, not of time.
 */
export function toCpuProfile(profile: Profile, urlOf: (file: string) => string): string {
  const scripts = [...new Set(profile.routines.map(({ file }) => file))];
  const frame = (functionName: string, file?: string, line = 0): object => ({
    functionName,
    scriptId: file === undefined ? '0' : String(scripts.indexOf(file) + 1),
    url: file === undefined ? '' : urlOf(file),
    lineNumber: line - 1,
    columnNumber: file === undefined ? -1 : 0,
  });
  const nodes = [{ id: 1, callFrame: frame('(root)'), hitCount: 0, children: [] as number[] }];
  for (const { parent, routine, name, self } of profile.nodes) {
    const { file, line } = profile.routines[routine] ?? {};
    const id = nodes.length + 1;
    nodes[parent + 1].children.push(id);
    nodes.push({ id, callFrame: frame(name, file, line), hitCount: self, children: [] });
  }

  const samples: number[] = [];
  const timeDeltas: number[] = [];
  let [cycles, microseconds] = [0, 0];
  for (const pending = [1]; pending.length > 0;) {
    const { id, hitCount, children } = nodes[(pending.pop() as number) - 1];
    pending.push(...children.toReversed());
    if (hitCount === 0) continue;
    // Viewers differ in whether a delta is the time before its sample or after it. With one at each end, both agree.
    const count = Math.ceil((hitCount / profile.cycles) * SAMPLES);
    for (let sample = 0; sample <= count; sample++) {
      const time = Math.round(((cycles + (hitCount * sample) / count) * 1e6) / profile.clockHz);
      samples.push(id);
      timeDeltas.push(time - microseconds);
      microseconds = time;
    }
    cycles += hitCount;
  }
  return JSON.stringify({ nodes, startTime: 0, endTime: microseconds, samples, timeDeltas });
}
