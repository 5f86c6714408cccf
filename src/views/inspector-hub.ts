import type { FromFeed, ToFeed } from './feed-messages';
import { type InspectorRequest, type InspectorUpdate, NO_SERIAL, type TabName } from './inspector-messages';
import type { ToScreen } from './screen-messages';

type Request<Kind> = Extract<InspectorRequest, { kind: Kind }>;

/** A page with inspectors: a screen, or the tab of one inspector. */
export interface InspectorPage {
  /** Absent for a screen. */
  readonly inspector?: TabName;
  post(message: ToScreen): void;
}

/** Joins the pages that inspect one game. They share one selection, and the feed samples once what any of them shows. */
export class InspectorHub {
  /** The page that asked last is last. */
  private readonly pages = new Map<InspectorPage, Request<'watchInspectors'>>();
  private selected: Request<'trace'> | undefined;
  private traced: InspectorUpdate | undefined;

  constructor(private readonly send: (message: ToFeed) => void) {}

  /** Passes a page's message to the feed. A page joins by saying what it shows. */
  fromPage(page: InspectorPage, message: ToFeed): void {
    if (message.kind === 'watchInspectors') return this.watch(page, message);
    if (message.kind === 'trace') {
      [this.selected, this.traced] = [message, undefined];
      for (const other of this.pages.keys()) if (other !== page) other.post({ ...message, kind: 'selected' });
    }
    this.send(message);
  }

  /** A screen gets every message of the feed anyway. A tab gets only its own part. */
  fromFeed(message: FromFeed): void {
    const isOfTrace = message.kind === 'tracing' || message.kind === 'traced' || message.kind === 'notTraced';
    if (isOfTrace && message.id === this.selected?.id) this.traced = message;
    for (const tab of this.tabs) {
      if (isOfTrace) tab.post(message);
      if (message.kind !== 'output' || !message.inspections) continue;
      const samples = Object.entries(message.inspections).filter(
        ([name]) => name === 'selection' || name === tab.inspector,
      );
      if (samples.length > 0) tab.post({ kind: 'output', serial: NO_SERIAL, inspections: Object.fromEntries(samples) });
    }
  }

  /** The page has been closed or hidden, or is loading again. */
  leave(page: InspectorPage): void {
    if (!this.pages.delete(page)) return;
    if (page.inspector === 'selection') this.placeCard();
    this.sendWanted();
    if (this.pages.size > 0 || !this.selected) return;
    this.send({ kind: 'trace', id: this.selected.id });
    this.selected = this.traced = undefined;
  }

  private get tabs(): InspectorPage[] {
    return [...this.pages.keys()].filter((page) => page.inspector);
  }

  private watch(page: InspectorPage, wanted: Request<'watchInspectors'>): void {
    const isNew = !this.pages.delete(page);
    this.pages.set(page, wanted);
    if (isNew) {
      if (this.selected) page.post({ ...this.selected, kind: 'selected' });
      if (this.traced) page.post(this.traced);
      this.placeCard();
    }
    this.sendWanted();
  }

  private placeCard(): void {
    const inTab = this.tabs.some((tab) => tab.inspector === 'selection');
    for (const page of this.pages.keys()) page.post({ kind: 'card', inTab });
  }

  private sendWanted(): void {
    const all = [...this.pages.values()];
    this.send({
      kind: 'watchInspectors',
      names: [...new Set(all.flatMap(({ names }) => names))],
      line: this.selected?.line,
      // Only a page knows which sprite or cell a pixel stands for, and one that has just joined does not know yet.
      subject: this.selected?.of && all.findLast(({ subject }) => subject)?.subject,
      outlines: all.some(({ outlines }) => outlines),
      inTabs: this.tabs.length > 0,
    });
  }
}
