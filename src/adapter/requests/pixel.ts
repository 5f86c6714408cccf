import { UserError } from '../../base/errors';
import type { ByteOrigin, OriginsView, ProgramPlace, Write } from '../../debugger/video/video-messages';
import { Inspector } from '../../views/inspection/inspector';
import type { Player } from '../../session/player';
import type { Progress } from '../progress';
import { Later } from '../protocol-server';
import type { Sources } from '../sources';
import type { Handlers, SessionParts } from './handlers';

function toAnswer({ pixel, parts }: Required<OriginsView>, sources: Sources): object {
  const inEditor = sources.placer();
  const place = ({ file, line, ...rest }: ProgramPlace): object => ({
    ...rest,
    ...(file !== undefined && line !== undefined && inEditor({ file, line })),
  });
  const write = ({ instruction, callers, ...rest }: Write): object => ({
    ...(instruction ? place(instruction) : { edited: true }),
    ...rest,
    callers: callers.map(place),
  });
  const origin = (byte: Omit<ByteOrigin, 'label'>): object => ({
    ...(byte.write && write(byte.write)),
    ...(byte.from && { [byte.from.kind === 'data' ? 'from' : 'madeBy']: place(byte.from) }),
    computed: byte.computed,
    via: byte.via.map(write),
  });
  const writes = parts
    .filter((part) => part.write)
    .map((part) => {
      const bytes = part.bytes.map((byte) => ({ label: byte.label, ...origin(byte) }));
      return [part.part, { ...origin(part), ranges: part.ranges, bytes }];
    });
  return { ...pixel, writes: Object.fromEntries(writes) };
}

/** `cancel` ends the searches that are going. */
export function pixelRequests(session: SessionParts, progress: Progress): { handlers: Handlers; cancel(): void } {
  const inspectors = new WeakMap<Player, Inspector>();
  let searches = new AbortController();
  const handlers: Handlers = {
    'sms/pixel'(args) {
      const { player, sources } = session;
      const inspector = inspectors.get(player) ?? new Inspector(player, { paints: false });
      inspectors.set(player, inspector);
      const task = { signal: searches.signal, progress: (share: number) => progress.update('origins', share) };
      const origins = inspector.lastFrameOrigins(args.integer('x'), args.integer('y'), task);
      return new Later(origins.then((found) => toAnswer(found, sources)).finally(() => progress.end('origins')));
    },
  };
  const cancel = (): void => {
    searches.abort(new UserError('cancelled'));
    searches = new AbortController();
  };
  return { handlers, cancel };
}
