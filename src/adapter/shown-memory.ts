import type { DebugProtocol as Dap } from '@vscode/debugprotocol';

/** A client has few memory views open, so only the references read last are kept. */
const MAX_REFERENCES = 32;

/** The memory that the client has read, so that it can be told to read it again after an edit. */
export class ShownMemory {
  private readonly spans = new Map<string, { from: number; to: number }>();

  add(reference: string, offset: number, count: number): void {
    const { from, to } = this.spans.get(reference) ?? { from: offset, to: offset };
    this.spans.delete(reference);
    this.spans.set(reference, { from: Math.min(from, offset), to: Math.max(to, offset + count) });
    if (this.spans.size > MAX_REFERENCES) this.spans.delete([...this.spans.keys()][0]);
  }

  /** The bodies of `memory` events. They cover all that was read, because one write can switch a bank or hit a mirror. */
  get changes(): Dap.MemoryEvent['body'][] {
    return [...this.spans].map(([memoryReference, { from, to }]) => ({
      memoryReference,
      offset: from,
      count: to - from,
    }));
  }
}
