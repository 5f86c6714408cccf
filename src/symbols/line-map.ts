import { addTo, lastAtOrBefore, getOrCreate } from '../base/lists';
import type { Emission, Expansion } from './debug-data';
import type { Span } from '../base/diagnostic';

export type SourceLine = Pick<Span, 'file' | 'line'>;

export const lineSpan = ({ file, line }: SourceLine): Span => ({ file, line, column: 1, endColumn: 1 });

/** One of the places where a line's code begins. */
export interface Site {
  emission: Emission;
  /** How many macro calls deep the line is there. */
  depth: number;
}

/** The macro calls that led to an emission, outermost first. */
export function expansionsOf(emission: Emission | undefined): Expansion[] {
  const chain: Expansion[] = [];
  for (let call = emission?.expansion; call; call = call.parent) chain.unshift(call);
  return chain;
}

const withSlashes = (path: string): string => path.replaceAll('\\', '/');

/** From ROM offsets to source lines and back. A line has many addresses, and an address a chain of lines. */
export class LineMap {
  private readonly emissions: Emission[];
  readonly code: readonly Emission[];
  private readonly firstOf = new Map<Expansion, Emission>();
  private readonly sitesByFile = new Map<string, Map<number, Site[]>>();

  constructor(emissions: readonly Emission[]) {
    this.emissions = [...emissions].sort((a, b) => a.romOffset - b.romOffset);
    this.code = this.emissions.filter((emission) => emission.kind === 'code');
    for (const emission of this.code) this.index(emission);
  }

  private index(emission: Emission): void {
    const chain = expansionsOf(emission);
    if (!emission.role || emission.role === 'conditional') this.addSite(emission, { emission, depth: chain.length });
    chain.forEach((call, depth) => {
      if (this.firstOf.has(call)) return;
      this.firstOf.set(call, emission);
      if (!call.midLine) this.addSite(call, { emission, depth });
    });
  }

  private addSite({ file, line }: SourceLine, site: Site): void {
    addTo(
      getOrCreate(this.sitesByFile, file, () => new Map()),
      line,
      site,
    );
  }

  /** The files that have code. */
  get files(): string[] {
    return [...this.sitesByFile.keys()];
  }

  /** The debug information's spelling of a path. Editors differ in slashes and in letter case. */
  findFile(path: string): string | undefined {
    const wanted = withSlashes(path);
    const files = this.files;
    return (
      files.find((file) => withSlashes(file) === wanted) ??
      files.find((file) => withSlashes(file).toLowerCase() === wanted.toLowerCase())
    );
  }

  /** The first line from `line` on that has code, with every address of that code. */
  codeFrom(file: string, line: number): { line: number; sites: Site[] } | undefined {
    const lines = this.sitesByFile.get(file);
    if (!lines) return undefined;
    let found = lines.has(line) ? line : Infinity;
    if (found !== line)
      for (const candidate of lines.keys()) if (candidate >= line && candidate < found) found = candidate;
    const sites = lines.get(found);
    return sites && { line: found, sites };
  }

  /** The instruction or data that a ROM byte belongs to. */
  at(romOffset: number): Emission | undefined {
    const emission = this.emissions[lastAtOrBefore(this.emissions, romOffset, (each) => each.romOffset)];
    return emission && romOffset < emission.romOffset + emission.size ? emission : undefined;
  }

  /** How many of an emission's macro calls began before it. The others begin with it, and can be stepped into. */
  depthAlreadyEntered(emission: Emission): number {
    const chain = expansionsOf(emission);
    const beginning = chain.findIndex((call) => this.firstOf.get(call) === emission);
    return beginning < 0 ? chain.length : beginning;
  }
}
