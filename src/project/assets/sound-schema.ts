// The keys of a tune or an effect in the "assets" of mode4.json.
import * as v from 'valibot';
import { CHANNELS, FRAME_RATES } from '../../assets/sound/options';
import { explain } from '../../base/schema';
import { booleanSchema, pathSchema, setting, settings, type Schema } from '../settings-schema';

const SNIPPETS = [
  { label: 'A tune', body: { sound: '${1:theme}.vgm', psg: '${1:theme}.psg' } },
  {
    label: 'A sound effect',
    body: { sound: '${1:jump}.vgm', psg: '${1:jump}.psg', channels: [2, 3], definitions: '${1:jump}.inc' },
  },
];

function channelsSchema(): Schema<number[]> {
  const message = explain(
    '"channels" must be a list of channels from 0 to 3.',
    'Write it like [2, 3]. Channels 0 to 2 are the tones, and 3 is the noise.',
  );
  // One check of the whole list, since a list that lost a wrong item would keep other channels than were meant.
  const isChannels = (list: unknown): boolean =>
    Array.isArray(list) && list.length > 0 && list.every((channel) => CHANNELS.includes(channel));
  return v.pipe(
    v.unknown(),
    v.check(isChannels, message),
    v.metadata({ type: 'array', minItems: 1, items: { enum: CHANNELS } }),
  ) as Schema<number[]>;
}

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- The schema defines the type.
export function soundSchema() {
  const path = pathSchema();
  const entries = {
    sound: v.pipe(path, v.description('A VGM or VGZ file.')),
    psg: setting(path, 'The file for the PSGlib stream: .inc for source text, and .psg or .bin for raw bytes.'),
    definitions: setting(
      path,
      "A source file, or a C header if it ends in .h, that defines NAME_SIZE, NAME_CHANNELS and NAME_FRAMES, after the sound's name.",
    ),
    channels: setting(
      channelsSchema(),
      'The channels to keep, for an effect: 0 to 2 are the tones, and 3 is the noise.',
    ),
    compress: setting(booleanSchema(), 'Store a run of bytes that repeats only once.', { default: true }),
    rate: setting(
      v.picklist(FRAME_RATES, explain('"rate" must be 50 or 60.', 'Write 60 for NTSC, or 50 for PAL.')),
      "The frame rate at which the tune has its right tempo: 60 for NTSC, 50 for PAL. Default: the file's own.",
    ),
  };
  const notObject = explain(
    'A sound must be an object.',
    'Write it like { "sound": "theme.vgm", "psg": "theme.psg" }.',
  );
  return v.pipe(
    settings(entries, { noun: 'sound setting', notObject, missingKey: notObject }),
    v.metadata({ defaultSnippets: SNIPPETS }),
  );
}

export type SoundSettings = v.InferOutput<ReturnType<typeof soundSchema>>;
