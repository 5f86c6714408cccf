import { screenOf } from '../../assets/pictures/screen';
import { UserError } from '../../base/errors';
import { resolve } from '../../base/paths';
import { buttonNamed } from '../../project/play/input-file';
import { pngOf } from '../../project/captures/screenshot';
import type { Handlers, RequestContext } from './handlers';

/** The pad and the picture, for a client that has no screen panel. */
export function automationHandlers({ session }: RequestContext): Handlers {
  return {
    'sms/setButtons'({ buttons }) {
      session.game.emulator.setButtons(buttons.reduce((bits, name) => bits | buttonNamed(name), 0));
    },
    'sms/screenshot'({ border, path }) {
      const { machine, isSearching } = session.game.emulator;
      if (isSearching) throw new UserError('A reverse search is running. Pause it first.');
      const picture = screenOf(machine, border);
      const png = pngOf(picture);
      if (path) session.outputs.write({ kind: 'screenshot', path: resolve(path), data: png });
      const { width, height } = picture;
      return { data: Buffer.from(png).toString('base64'), width, height, frame: machine.frame };
    },
  };
}
