import * as v from 'valibot';
import { assertNever, UserError } from '../base/errors';
import { listStates } from '../project/state-files';
import { Inspector } from './inspection/inspector';
import type { PlayerApi, PlayerEvent } from '../session/player-api';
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

/** Feeds a session's views through `port`, and passes on what they ask for. Returns the function that detaches. */
export function attachViews(player: PlayerApi, port: FeedPort): () => void {
  const send = (message: FromFeed): void => port.postMessage(message);
  const now = (): number => player.host.clock.now();
  const inspector = new Inspector(player);
  const inspectors = new InspectorFeed(player, inspector, send);
  const exporter = new Exporter(player, inspector, send);
  const screen = new ScreenFeed(player, inspector, inspectors, send, now);
  const memory = new MemoryFeed(player, send, now);

  function onEvent(event: PlayerEvent): void {
    switch (event.kind) {
      case 'frame':
        screen.frameEnded(event.samples);
        return memory.frameEnded();
      case 'stopped':
        screen.refresh();
        return memory.stopped();
      case 'edited':
        screen.refresh();
        return memory.refresh();
      case 'status':
        return screen.sendStatus();
      case 'notice':
        return send(event);
      default:
        return assertNever(event);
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
        return player.goToLastWrite({ space: request.space, offset: request.offset });
      case 'forgetMemory':
        return memory.forget();
      case 'togglePause':
        return player.status.running ? player.pause() : player.resume();
      case 'stepFrame':
        return player.stepFrame();
      case 'reset':
        return player.reset();
      case 'setSpeed':
        return player.setSpeed(request.speed);
      case 'setBorder':
        player.setBorder(request.border);
        return screen.refresh();
      case 'changeConsole':
        return player.changeConsole(request.options);
      case 'saveState':
        return inspector.withAllLayers(() => player.saveState(request.slot));
      case 'loadState':
        return player.loadState(request.slot, request.replaced ?? false);
      case 'listStates':
        return send({ kind: 'states', states: listStates(player.host, player.romPath, STATE_SLOTS) });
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
  const unsubscribe = player.subscribe(onEvent);
  port.on('message', onMessage);
  screen.sendStatus();
  return () => {
    unsubscribe();
    port.off('message', onMessage);
    inspectors.forget();
    exporter.dispose();
    inspector.dispose();
  };
}
