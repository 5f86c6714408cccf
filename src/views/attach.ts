import * as v from 'valibot';
import { attempt } from '../base/errors';
import type { Motion } from '../debugger/engine';
import { listStates } from '../project/saves/state-files';
import { Inspector } from './inspection/inspector';
import type { SessionEvent } from '../session/events';
import type { Session } from '../session/session';
import { Exporter } from './exporter';
import { type FromFeed, ToFeedSchema, STATE_SLOTS, type ToFeed } from './feed-messages';
import { historyOf, InspectorFeed } from './inspector-feed';
import { LiveFeed } from './live/live-feed';
import { MemoryFeed } from './memory-feed';
import { dispatch, type MessageHandlers } from './message-schema';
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
  const inspectors = new InspectorFeed(game, inspector, send, (): void => screen.refresh());
  const exporter = new Exporter(game, inspector, send);
  const screen = new ScreenFeed(game, inspector, inspectors, send, now);
  const live = new LiveFeed(game, send, now, () => screen.refresh());
  screen.shapes = () => live.shapes;
  live.mustWait = () => screen.isBusy;
  const memory = new MemoryFeed(game, send, now);
  const move = (motion: Motion): void => events.warnOnError(() => player.move(motion));

  function onEvent(event: SessionEvent): void {
    live.onEvent(event);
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

  const handlers: MessageHandlers<ToFeed> = {
    ...inspectors.handlers,
    ...live.handlers,
    hideLayers(request) {
      inspectors.handlers.hideLayers(request);
      screen.sendStatus();
    },
    watchScreen: (wanted) => screen.watch(wanted),
    received: ({ serial }) => screen.received(serial),
    pointer: ({ x, y }) => screen.point(x, y),
    buttons: ({ buttons }) => screen.hold(buttons),
    scrub: ({ frame, done }) => screen.scrub(frame, done),
    forgetScreen: () => screen.forget(),
    watchMemory: (range) => memory.watch(range),
    memoryReceived: () => memory.received(),
    writeByte: ({ space, offset, value }) => memory.write(space, offset, value),
    locate: ({ expression, space }) => memory.locate(expression, space),
    search: ({ space, query, narrow }) => memory.search(space, query, narrow),
    goToLastWrite: ({ space, offset }) =>
      move({ kind: 'last write', range: `${space === 'cpu' ? '' : `${space}:`}${offset}` }),
    forgetMemory: () => memory.forget(),
    togglePause: () => (player.status.running ? player.pause() : move({ kind: 'continue' })),
    stepFrame: () => move({ kind: 'frame' }),
    reset: () => game.reset(),
    setSpeed: ({ speed }) => player.setSpeed(speed),
    setBorder({ border }) {
      player.setBorder(border);
      screen.refresh();
    },
    setLcd({ lcd }) {
      player.setLcd(lcd);
      screen.refresh();
    },
    changeConsole: ({ options }) => game.reset(options),
    saveState: ({ slot }) => inspector.withAllLayers(() => game.saveState(slot)),
    loadState: ({ slot, replaced }) => game.loadState(slot, replaced ?? false),
    listStates: () => send({ kind: 'states', states: listStates(host, game.emulator.program.romPath, STATE_SLOTS) }),
    export: (request) => exporter.export(request),
    exportClip: (request) => exporter.export(request),
    describeHistory: () => send({ kind: 'history', history: historyOf(game) }),
    cancelExport: ({ id }) => exporter.cancel(id),
  };

  const onMessage = (message: unknown): void => {
    const error = v.is(ToFeedSchema, message) && attempt(() => void dispatch(handlers, message));
    if (error) send({ kind: 'notice', severity: 'warning', text: error.message });
  };
  const unsubscribe = events.subscribe(onEvent);
  port.on('message', onMessage);
  screen.sendStatus();

  function detach(): void {
    unsubscribe();
    port.off('message', onMessage);
    inspectors.forget();
    exporter.dispose();
    live.dispose();
    inspector.dispose();
  }
}
