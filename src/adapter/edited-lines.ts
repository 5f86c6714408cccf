import { readFileSync } from 'node:fs';

function read(file: string): string | undefined {
  try {
    return readFileSync(file, 'latin1');
  } catch {
    return undefined;
  }
}

/** Finds a line of one text in another, where it may have moved because lines before it were added or removed. */
export function movedLine(from: string, to: string, line: number): number | undefined {
  if (from === to) return line;
  const [a, b] = [from, to].map((text) => text.split(/\r\n?|\n/));
  const index = line - 1;
  // The same line is the one with the longest run of the same neighbours; it must be the only such.
  let best: { line?: number; run: number } = { run: 0 };
  b.forEach((text, other) => {
    if (text !== a[index]) return;
    let run = 1;
    for (const step of [1, -1]) {
      for (
        let at = step;
        Math.abs(at) < 50 && a[index + at] !== undefined && a[index + at] === b[other + at];
        at += step
      )
        run++;
    }
    if (run >= best.run)
      best = { line: run > best.run || other === index ? other + 1 : best.line === line ? line : undefined, run };
  });
  return best.run > 1 ? best.line : undefined;
}

/** The running program is the source as it was built. This keeps lines right while the user edits and saves. */
export class EditedLines {
  private readonly built: Map<string, string | undefined>;

  constructor(files: string[]) {
    this.built = new Map(files.map((file) => [file, read(file)]));
  }

  /** Undefined for a line that is new or changed. */
  inBuild(file: string, line: number): number | undefined {
    const [built, now] = [this.built.get(file), read(file)];
    return built === undefined || now === undefined ? line : movedLine(now, built, line);
  }

  /** Makes a function for a batch of lines, which reads each file once. */
  inEditor(): (file: string, line: number) => number {
    const texts = new Map<string, string | undefined>();
    return (file, line) => {
      if (!texts.has(file)) texts.set(file, read(file));
      const [built, now] = [this.built.get(file), texts.get(file)];
      return built === undefined || now === undefined ? line : (movedLine(built, now, line) ?? line);
    };
  }
}
