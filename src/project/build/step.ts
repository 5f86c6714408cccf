import type { FileAccess } from '../../asm/request';
import { deepEqual } from '../../base/equal';
import { attempt, UserError } from '../../base/errors';
import type { Output } from '../../host/output/outputs';

/** `isOnDisk` is for a file that another program has written, and `isNew` if it did so in this build. An intermediate file is never written. */
export type GeneratedFile = Output & {
  data: Uint8Array;
  isOnDisk?: boolean;
  isNew?: boolean;
  isIntermediate?: boolean;
};

/** The code of the error for one of the user's own tools. */
export const TOOL_FAILED = 'tool-failed';

/** The files on disk, with the outputs of earlier steps in place of any at the same paths. */
export type StepFiles = Pick<FileAccess, 'find' | 'read'>;

export interface StepResult {
  /** The contents of its outputs. None if it failed. */
  files?: GeneratedFile[];
  /** The inputs that it found only by running, such as included files. */
  inputs?: string[];
  /** Why it has no files, as a clause. */
  failure?: string;
  /** What a program that it ran has printed, unless the client was given that as it came. */
  printed?: string;
}

/**
 * One unit of work in a build. Its result is reused while its declaration, the contents of its inputs and the answers to
 * its queries are the same, so `run` must depend on nothing else, and nobody may change a result.
 */
export interface Step<Result extends StepResult, Queries extends object = StepFiles> {
  name: string;
  /** The files that it is known to need before it runs. They are watched even if they do not exist. */
  inputs: string[];
  outputs: string[];
  /** Compared as JSON. */
  settings?: unknown;
  /** It runs in every build, and works out by itself whether there is anything to do. */
  isVolatile?: boolean;
  /** For a step that needs more than `StepFiles`: functions of plain arguments, which may be asynchronous. */
  queries?(files: StepFiles): Queries;
  run(queries: Queries): Result | Promise<Result>;
}

type Query = (...args: unknown[]) => unknown;

const isSameAnswer = (a: unknown, b: unknown): boolean =>
  a === b || ((ArrayBuffer.isView(a) || Array.isArray(a) || a instanceof UserError) && deepEqual(a, b));

/** The calls that a step made, with their answers. */
export class QueryLog {
  private readonly calls = new Map<string, { name: string; args: unknown[]; answer: unknown }>();

  /** The same functions, but each call is logged. */
  record<Queries extends object>(queries: Queries): Queries {
    const logged = Object.entries(queries as Record<string, Query>).map(([name, query]): [string, Query] => [
      name,
      (...args) => {
        const answer = attempt(() => query(...args));
        this.calls.set(`${name}\0${args.join('\0')}`, { name, args, answer });
        if (answer instanceof UserError) throw answer;
        return answer;
      },
    ]);
    return Object.fromEntries(logged) as Queries;
  }

  /** Whether every call still has the same answer. */
  async matches(queries: object): Promise<boolean> {
    for (const { name, args, answer } of this.calls.values()) {
      const current = attempt(() => (queries as Record<string, Query>)[name](...args));
      if (!(answer instanceof Promise ? isSameAnswer(await answer, await current) : isSameAnswer(answer, current)))
        return false;
    }
    return true;
  }
}
