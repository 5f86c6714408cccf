import type * as vscode from 'vscode';
import * as v from 'valibot';
import { EMPTY_LIST, type LiveList, LiveListSchema } from '../../views/live-messages';

const PREFIX = 'liveValues ';
const LAST_KEY = 'liveValuesShown';

/** The list of each program, by its root file, in the workspace's state. */
export class LiveLists {
  constructor(private readonly state: vscode.Memento) {}

  /** The program whose list is shown, also after its game has ended. */
  get shown(): string | undefined {
    return this.state.get(LAST_KEY);
  }

  set shown(program: string | undefined) {
    void this.state.update(LAST_KEY, program);
  }

  get(program: string | undefined): LiveList {
    const stored = v.safeParse(LiveListSchema, this.state.get(PREFIX + program));
    return stored.success ? stored.output : EMPTY_LIST;
  }

  set(program: string, list: LiveList): void {
    void this.state.update(PREFIX + program, list);
  }
}
