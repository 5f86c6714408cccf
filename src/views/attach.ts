import * as v from 'valibot';
import { assertNever, UserError } from '../base/errors';
import type { Motion } from '../debugger/engine';
import { listStates } from '../project/state-files';
import { Inspector } from './inspection/inspector';
import type { SessionEvent } from '../session/events';
import type { Session } from '../session/session';
import { Exporter } from './exporter';
import { type FromFeed, ToFeedSchema, STATE_SLOTS, type ToFeed } from './feed-messages';
import { InspectorFeed } from './inspector-feed';
import { InspectorRequestSchema } from './inspector-messages';
import { MemoryFeed } from './memory-feed';
import { ScreenFeed } from './screen-feed';

/** As much of a worker's `MessagePort` as the feeds use. */
interface FeedPort {
  postMessage(message: FromFeed): void;
  on(event: 'message', listener: (message: unknown) => void): void;
  off(event: 'message', listener: (message: unknown) => void): void;
}

/** Feeds the views of a launched session through `port` until it closes, and turns their requests into commands. */
export function attachViews({ host, events, game }: Session, port: FeedPort): void {
  const { player } = game;
  const send = (message: FromFeed): void => port.postMessage(message);
  const now = (): number => host.clock.now();
  const inspector = new Inspector(game);
  const inspectors = new InspectorFeed(game, inspector, send);
  const exporter = new Exporter(game, inspector, send);
  const screen = new ScreenFeed(game, inspector, inspectors, send, now);
  const memory = new MemoryFeed(game, send, now);
  const move = (motion: Motion): void => events.warnOnError(() => player.move(motion));

  function onEvent(event: SessionEvent): void {
    switch (event.kind) {
      case 'frame':
        screen.frameEnded(event.samples);
        return memory.frameEnded();
      case 'stopped':
        screen.refresh();
        return memory.stopped();
      case 'edited':
      case 'scrubbed':
        screen.refresh();
        return memory.refresh();
      case 'status':
        return screen.sendStatus();
      case 'notice':
        return send(event);
      case 'closing':
        return detach();
    }
  }

  function onRequest(request: ToFeed): void {
    if (v.is(InspectorRequestSchema, request)) {
      if (inspectors.handle(request)) screen.refresh();
      if (request.kind === 'hideLayers') screen.sendStatus();
      return;
    }
    switch (request.kind) {
      case 'watchScreen':
        return screen.watch(request);
      case 'received':
        return screen.received(request.serial);
      case 'pointer':
        return screen.point(request.x, request.y);
      case 'buttons':
        return screen.hold(request.buttons);
      case 'scrub':
        return screen.scrub(request.frame, request.done);
      case 'forgetScreen':
        inspectors.forget();
        return screen.forget();
      case 'watchMemory':
        return memory.watch(request);
      case 'memoryReceived':
        return memory.received();
      case 'writeByte':
        return memory.write(request.space, request.offset, request.value);
      case 'locate':
        return memory.locate(request.expression, request.space);
      case 'search':
        return memory.search(request.space, request.query, request.narrow);
      case 'goToLastWrite':
        return move({
          kind: 'last write',
          range: `${request.space === 'cpu' ? '' : `${request.space}:`}${request.offset}`,
        });
      case 'forgetMemory':
        return memory.forget();
      case 'togglePause':
        return player.status.running ? player.pause() : move({ kind: 'continue' });
      case 'stepFrame':
        return move({ kind: 'frame' });
      case 'reset':
        return game.reset();
      case 'setSpeed':
        return player.setSpeed(request.speed);
      case 'setBorder':
        player.setBorder(request.border);
        return screen.refresh();
      case 'changeConsole':
        return game.reset(request.options);
      case 'saveState':
        return inspector.withAllLayers(() => game.saveState(request.slot));
      case 'loadState':
        return game.loadState(request.slot, request.replaced ?? false);
      case 'listStates':
        return send({ kind: 'states', states: listStates(host, game.emulator.program.romPath, STATE_SLOTS) });
      case 'export':
        return void exporter.export(request);
      case 'cancelExport':
        return exporter.cancel(request.id);
      default:
        return assertNever(request);
    }
  }

  const onMessage = (message: unknown): void => {
    try {
      if (v.is(ToFeedSchema, message)) onRequest(message);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      send({ kind: 'notice', severity: 'warning', text: error.message });
    }
  };
  const unsubscribe = events.subscribe(onEvent);
  port.on('message', onMessage);
  screen.sendStatus();

  function detach(): void {
    unsubscribe();
    port.off('message', onMessage);
    inspectors.forget();
    exporter.dispose();
    inspector.dispose();
  }
}
