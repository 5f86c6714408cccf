import type { ByteOrigin, OriginsView, ProgramPlace, Write } from '../../debugger/video/video-messages';
import { Inspector } from '../../views/inspection/inspector';
import type { Game } from '../../session/game';
import { Deferred } from '../protocol-server';
import type { Sources } from '../sources';
import type { Handlers, RequestContext } from './handlers';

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

export function pixelHandlers({ session, sources }: RequestContext): Handlers {
  const inspectors = new WeakMap<Game, Inspector>();
  return {
    'sms/pixel'(args) {
      const { game, tasks } = session;
      const inspector = inspectors.get(game) ?? new Inspector(game, { paints: false });
      inspectors.set(game, inspector);
      const origins = tasks.run('origins', (task) =>
        inspector.lastFrameOrigins(args.integer('x'), args.integer('y'), task),
      );
      return new Deferred(origins.then((found) => toAnswer(found, sources)));
    },
  };
}
