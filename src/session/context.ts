import type { BreakpointSet } from '../debugger/breakpoints/breakpoint-set';
import type { SourceMap } from '../debugger/source/source-map';
import type { Host } from '../host/host';
import type { SessionEvents } from './events';
import type { OutputFiles } from './output-files';
import type { Tasks } from './tasks';

/** What the parts of a session share. Nothing in it calls back into the session. */
export interface SessionContext {
  readonly host: Host;
  readonly events: SessionEvents;
  readonly sourceMap: SourceMap;
  readonly breakpoints: BreakpointSet;
  readonly outputs: OutputFiles;
  readonly tasks: Tasks;
}
