import type { Context } from '../debugger/expression/term';
import type { Command } from '../debugger/script/commands';
import { Playback, type PlaybackOptions } from '../debugger/script/playback';
import type { ScriptPictures } from '../project/play/script-pictures';
import type { SessionEvents } from './events';

/** A script that is bound to a build, with the files of its pictures. */
export interface SessionScript {
  commands: Command[];
  pictures: ScriptPictures;
}

/** Plays a script on a console that has a history, and reports through the session's events. */
export function sessionPlayback(
  { commands, pictures }: SessionScript,
  context: Context,
  events: SessionEvents,
  onEnd?: PlaybackOptions['onEnd'],
): Playback {
  return new Playback(commands, context, {
    canRewind: true,
    print: (line, { span }) => events.emit({ kind: 'output', lines: [{ text: `${line}\n`, from: span }] }),
    picture: (command) => pictures.perform(command, context.machine, (text) => events.warn(text)),
    onEnd,
  });
}
