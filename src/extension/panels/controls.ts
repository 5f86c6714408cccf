import * as v from 'valibot';
import { ConsoleChoiceSchema, ExportOptionsSchema, SlotSchema, SpeedSchema } from '../../views/feed-messages';
import type { Control } from '../../views/screen-messages';
import type { Host } from '../../host/host';
import { pickConsole, pickSeconds, pickSpeed } from './quick-picks';
import { exportFile } from './export-file';
import { saveClip } from './save-clip';
import type { SessionLink } from './session-link';
import { pickSlot } from './state-slots';

/** Runs a control. It first asks the user for anything that `argument` does not give. */
export async function controlSession(
  host: Host,
  link: SessionLink,
  control: Exclude<Control, 'configureKeys' | 'toggleMute' | 'applyToSource'>,
  argument: unknown,
): Promise<void> {
  const options = v.is(ExportOptionsSchema, argument) ? argument : {};
  switch (control) {
    case 'setSpeed': {
      const speed = v.is(SpeedSchema, argument) ? argument : await pickSpeed(link.name, link.status?.speed);
      return speed === undefined ? undefined : link.send({ kind: control, speed });
    }
    case 'saveState':
    case 'loadState': {
      const chosen = v.is(SlotSchema, argument) ? { slot: argument, replaced: false } : await pickSlot(link, control);
      if (!chosen) return undefined;
      const slot = (link.lastSlot = chosen.slot);
      return link.send(chosen.replaced ? { kind: 'loadState', slot, replaced: true } : { kind: control, slot });
    }
    case 'chooseConsole': {
      if (v.is(ConsoleChoiceSchema, argument)) return link.send({ kind: 'changeConsole', options: argument });
      const request = link.status && (await pickConsole(link.name, link.status));
      return request && link.send(request);
    }
    case 'screenshot':
      return exportFile(host, link, 'screen', {});
    case 'saveClip':
      return saveClip(link, options);
    case 'exportTiles':
      return exportFile(host, link, 'tiles', options);
    case 'exportTilemap':
      return exportFile(host, link, 'tilemap', options);
    case 'exportWav':
    case 'exportVgm': {
      const seconds = options.seconds ?? (await pickSeconds(link.name));
      return seconds === undefined
        ? undefined
        : exportFile(host, link, control === 'exportWav' ? 'wav' : 'vgm', { seconds });
    }
    default:
      return link.send({ kind: control });
  }
}
