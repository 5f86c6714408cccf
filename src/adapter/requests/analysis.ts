import { pathToFileURL } from 'node:url';
import { resolve } from '../../base/paths';
import type { ByteOrigin, OriginsView, ProgramPlace, Write } from '../../debugger/video/video-messages';
import type { Game } from '../../session/game';
import { Inspector } from '../../views/inspection/inspector';
import { Deferred } from '../protocol-server';
import type { Sources } from '../sources';
import type { Handlers, RequestContext } from './handlers';

function toPixelResponse({ pixel, parts }: Required<OriginsView>, sources: Sources): object {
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

export function analysisHandlers({ session, sources }: RequestContext): Handlers {
  const inspectors = new WeakMap<Game, Inspector>();
  return {
    'sms/findings': () => new Deferred(session.game.analyses.findings().then((findings) => ({ findings }))),
    'sms/coverage': () => new Deferred(session.game.analyses.coverage().then((files) => ({ files }))),
    'sms/profile': (range) => new Deferred(session.game.analyses.profile(range)),
    'sms/exportProfile'(args) {
      const path = resolve(args.path);
      const written = session.game.analyses.exportProfile(path, args, (file) => pathToFileURL(file).href);
      return new Deferred(written.then(() => ({ path })));
    },
    'sms/pixel'({ x, y }) {
      const { game, tasks } = session;
      const inspector = inspectors.get(game) ?? new Inspector(game, { paints: false });
      inspectors.set(game, inspector);
      const origins = tasks.run('origins', (task) => inspector.lastFrameOrigins(x, y, task));
      return new Deferred(origins.then((found) => toPixelResponse(found, sources)));
    },
  };
}
