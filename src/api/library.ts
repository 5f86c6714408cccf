// The library's functions. mode4.d.ts declares and describes them.
import * as v from 'valibot';
import { give, parseArguments, text } from '../base/arguments';
import { hasErrors, type Diagnostic } from '../base/diagnostic';
import { DiagnosticsError, UserError } from '../base/errors';
import { isRecord } from '../base/schema';
import { resolve } from '../base/paths';
import { createNodeHost } from '../host/node/node-host';
import { writeAssets } from '../project/assets/write-assets';
import { withControl } from '../project/build/build-program';
import { ProgramLoader } from '../project/loader';
import { BUILD_FAILED } from '../session/builder';
import { parseLaunch, type LaunchOptions } from '../session/launch-options';
import { CallQueue } from '../session/unattended/call-queue';
import { UnattendedSession } from '../session/unattended/unattended-session';
import { CANCELLABLE } from './arguments';
import { toLibraryDiagnostic, withLibraryErrors } from './errors';
import { LibraryGame, throwIfFailed } from './game';
import type * as Library from './mode4';

export { Mode4Error } from './errors';

/** A timer cannot be much longer. */
const MAX_TIME_LIMIT = 1_000_000;
const isTimeLimit = (value: unknown): boolean => typeof value === 'number' && value > 0 && value <= MAX_TIME_LIMIT;

const OWN_OPTIONS = {
  ...CANCELLABLE,
  timeLimit: v.optional(v.custom<number>(isTimeLimit, give(`seconds, above 0 and up to ${MAX_TIME_LIMIT}`)), 60),
  output: v.optional(text),
  sav: v.optional(text),
};

interface Job {
  loader: ProgramLoader;
  options: LaunchOptions;
  calls: CallQueue;
  signal: AbortSignal;
  output?: string;
  sav?: string;
}

/** Each job has its own host and cache, so the library keeps no state. */
function runJob<T>(given: unknown, work: (job: Job) => Promise<T>): Promise<T> {
  return withLibraryErrors(async () => {
    const { signal: cancelled, timeLimit, ...files } = parseArguments(OWN_OPTIONS, given);
    const args = isRecord(given) ? given : {};
    const options = parseLaunch({ ...args, program: args.program ?? args.script ?? '.' });
    const { cwd, searchRoot } = options.request;
    const [output, sav] = [files.output, files.sav].map((path) => path && resolve(cwd ?? searchRoot ?? '', path));
    const host = createNodeHost();
    const calls = new CallQueue(host.clock, timeLimit, 'Give a larger "timeLimit".');
    const loader = new ProgramLoader(host);
    return calls.run((signal) => work({ loader, options, calls, signal, output, sav }), cancelled);
  });
}

function warningsOf(diagnostics: Diagnostic[]): Library.Diagnostic[] {
  if (!hasErrors(diagnostics)) return diagnostics.map(toLibraryDiagnostic);
  throw new DiagnosticsError(diagnostics, BUILD_FAILED);
}

export const build: typeof Library.build = (given) =>
  runJob(given, async ({ loader, options, output, signal }) => {
    const { program, written, diagnostics, printed } = await loader.build(options.request, output, { signal });
    const warnings = warningsOf(diagnostics);
    return { rom: program!.rom, romPath: written!.rom, symbolsPath: written!.symbols, diagnostics: warnings, printed };
  });

export const convertAssets: typeof Library.convertAssets = (given) =>
  runJob(given, async ({ loader, options: { request }, signal }) => {
    const { outputs = [], diagnostics } = await writeAssets(loader.context(request), withControl(request, { signal }));
    return { outputs: outputs.map(({ path }) => path), diagnostics: warningsOf(diagnostics) };
  });

export const launch: typeof Library.launch = (given) =>
  runJob(given, async ({ loader, options, calls, signal, sav }) => {
    if (sav && options.script)
      throw new UserError('"sav" cannot be used with "script".', {
        remedy: "Put a 'save' line in the script, or play it with play().",
      });
    const session = new UnattendedSession(loader);
    try {
      await session.launch(options, signal, sav);
      throwIfFailed(await session.driver.finishStartScript({ signal }));
    } catch (error) {
      session.close();
      throw error;
    }
    return new LibraryGame(session, calls);
  });
