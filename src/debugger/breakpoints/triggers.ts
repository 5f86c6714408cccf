import { UserError } from '../../base/errors';
import type { CheckId } from '../../core/checks';
import type { Place } from '../../symbols/debug-info';
import type { SourceLine } from '../../symbols/line-map';
import { isSkippedLine } from '../c-stepping';
import { compile } from '../expression/compile';
import { findName, findVariable } from '../expression/names';
import { checkRange, parseRange, type Range } from '../expression/range';
import type { Context } from '../expression/term';
import type { MemoryPlace } from '../memory';
import { REGISTERS } from '../registers';

/** A `change` is a write of another value than was there. */
export type AccessKind = 'read' | 'write' | 'access' | 'change';

/** In front of a data breakpoint's range, this narrows its writes to changes. */
export const ON_CHANGE = 'change ';

/** What the user put a breakpoint on. */
export type Target =
  | { kind: 'line'; file: string; line: number }
  /** As typed in a function breakpoint. */
  | { kind: 'text'; text: string }
  | { kind: 'address'; place: MemoryPlace }
  | { kind: 'data'; range: string; access: AccessKind }
  | { kind: 'interrupt'; nmi: boolean }
  | { kind: 'check'; ids: CheckId[] }
  | { kind: 'refused'; error: UserError };

/** An instruction in ROM, whichever slot it is in, or an address, whichever bank is there. */
export interface CodeSite {
  space: 'rom' | 'cpu';
  offset: number;
  /** How many macro calls deep to show the stop. */
  depth?: number;
}

/** A target as it is in one build. */
export type Trigger =
  | { kind: 'code'; sites: CodeSite[]; source?: SourceLine; isSkipped?: () => boolean }
  | { kind: 'data'; range: Range; access: AccessKind }
  | Extract<Target, { kind: 'interrupt' | 'check' }>
  | { kind: 'scanline'; line: number };

function lineTrigger(path: string, line: number, { info, machine }: Context): Trigger {
  const file = info.lines.findFile(path);
  if (file === undefined) {
    throw new UserError(
      info.lines.code.length > 0
        ? 'No code of the running program comes from this file. Include it, or debug the program that does.'
        : 'This program has no line information. Debug its source, or use a function breakpoint.',
    );
  }
  const code = info.lines.codeFrom(file, line);
  if (!code) throw new UserError('There is no code on this line or after it. Put the breakpoint on an instruction.');
  const sites = code.sites.map(({ emission, depth }): CodeSite => ({
    space: 'rom',
    offset: emission.romOffset,
    depth,
  }));
  const isSkipped =
    info.c && ((): boolean => isSkippedLine(machine, info.lines.at(machine.romOffsetAt(machine.cpu.state.pc))));
  return { kind: 'code', sites, source: { file, line: code.line }, isSkipped };
}

function siteAt({ space, offset }: { space: string; offset: number }): CodeSite {
  if (space === 'rom' || space === 'cpu') return { space, offset };
  if (space === 'sram') return { space: 'cpu', offset: 0x8000 + (offset % 0x4000) };
  throw new UserError("Code cannot run there. To stop on an access, put 'read', 'write' or 'access' in front.");
}

export function textTrigger(text: string, context: Context): Trigger {
  const labels = context.info.placesNamed(text).filter((place) => place.space === 'rom');
  // A C function's parameters are in their places only after its prologue.
  const inBody = ({ space, offset }: Place): CodeSite => {
    const inC = context.info.c?.functionAt(offset);
    return siteAt({ space, offset: inC?.name === text ? inC.bodyOffset : offset });
  };
  if (labels.length > 0) return { kind: 'code', sites: labels.map(inBody) };
  const [, word = '', rest] = /^([a-z]+)(?:\s+(.*))?$/is.exec(text) ?? [];
  const keyword = word.toLowerCase();
  if (keyword === 'read' || keyword === 'write' || keyword === 'access' || keyword === 'change') {
    if (rest && REGISTERS.has(rest.toLowerCase()) && !findVariable(rest, context))
      context.warn?.(`This watches the address that is in ${rest} now. For the register, use Go to Last Write.`);
    if (rest) return { kind: 'data', range: parseRange(rest, context), access: keyword };
    if (!findName(word, context)) throw new UserError(`Put a range after '${word}', such as v$3800..$3EFF.`);
  }
  if (keyword === 'scanline') {
    const line = rest ? compile(rest, context).value() : -1;
    const last = context.machine.linesPerFrame - 1;
    if (line < 0 || line > last) throw new UserError(`Put a line from 0 to ${last} after 'scanline'.`);
    return { kind: 'scanline', line };
  }
  if (!rest && ['interrupt', 'irq', 'nmi'].includes(keyword)) return { kind: 'interrupt', nmi: keyword === 'nmi' };
  const { space, from, to } = parseRange(text, context);
  const length = text.includes('..') ? to - from + 1 : 1;
  return { kind: 'code', sites: Array.from({ length }, (_, index) => siteAt({ space, offset: from + index })) };
}

function dataTrigger(text: string, access: AccessKind, context: Context): Trigger {
  // In `change + 1`, the word is a label.
  const onChange = text.startsWith(ON_CHANGE) && !/^\s*[-+.]/.test(text.slice(ON_CHANGE.length));
  const range = parseRange(onChange ? text.slice(ON_CHANGE.length) : text, context);
  return { kind: 'data', range, access: onChange && access === 'write' ? 'change' : access };
}

export function triggerFor(target: Target, context: Context): Trigger {
  switch (target.kind) {
    case 'line':
      return lineTrigger(target.file, target.line, context);
    case 'text':
      return textTrigger(target.text.trim(), context);
    case 'address':
      checkRange({ space: target.place.space, from: target.place.offset, to: target.place.offset }, 'That', context);
      return { kind: 'code', sites: [siteAt(target.place)] };
    case 'data':
      return dataTrigger(target.range, target.access, context);
    case 'interrupt':
    case 'check':
      return target;
    case 'refused':
      throw target.error;
  }
}
