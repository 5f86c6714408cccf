import { pathToFileURL } from 'node:url';
import { resolve } from '../../base/paths';
import type { FrameRange } from '../../session/analysis/analyses';
import type { Arguments } from '../arguments';
import { Deferred } from '../protocol-server';
import type { Handlers, RequestContext } from './handlers';

const rangeOf = (args: Arguments): FrameRange => ({
  firstFrame: args.optionalInteger('firstFrame', -Infinity),
  lastFrame: args.optionalInteger('lastFrame'),
});

export function analysisHandlers({ session }: RequestContext): Handlers {
  return {
    'sms/findings': () => new Deferred(session.game.analyses.findings().then((findings) => ({ findings }))),
    'sms/coverage': () => new Deferred(session.game.analyses.coverage().then((files) => ({ files }))),
    'sms/profile': (args) => new Deferred(session.game.analyses.profile(rangeOf(args))),
    'sms/exportProfile'(args) {
      const path = resolve(args.text('path'));
      const written = session.game.analyses.exportProfile(path, rangeOf(args), (file) => pathToFileURL(file).href);
      return new Deferred(written.then(() => ({ path })));
    },
  };
}
