// The keys of a sprite in the "assets" of mode4.json.
import * as v from 'valibot';
import { DEFAULT_RATE, type AnimationSettings } from '../../assets/sprites/options';
import { between, explain } from '../../base/schema';
import { booleanSchema, byName, pathSchema, setting, settings, type Schema } from '../settings-schema';
import { artEntries } from './picture-schema';

const EXAMPLE = '{ "sprite": "hero.png", "frame": [16, 24], "tiles": "hero.tiles.bin", "sheet": "hero.sheet.bin" }';
const ANIMATION_EXAMPLE = '{ "frames": [0, 1, 2], "ticks": 6 }';
const MAX_SIDE = 1 << 16;

const SNIPPET = {
  sprite: '${1:hero}.aseprite',
  flipped: true,
  tileOffset: 256,
  tiles: 'converted/${1:hero}.tiles.bin',
  palette: 'converted/${1:hero}.palette.bin',
  sheet: 'converted/${1:hero}.sheet.bin',
  definitions: 'converted/${1:hero}.inc',
};

/** One error for the whole list, so that no part of a wrong one is used. */
function numbers<T extends number[]>(length: number | undefined, item: Schema<number>, message: string): Schema<T> {
  const list = v.pipe(v.array(item), v.minLength(length ?? 1), v.maxLength(length ?? MAX_SIDE));
  const isList = v.custom((value) => v.is(list, value), message);
  return v.pipe(isList, list as Schema<unknown>) as Schema<T>;
}

function animationSchema(): Schema<AnimationSettings> {
  const ticks = between(1, 3600);
  const badTicks = explain('"ticks" must be from 1 to 3600, or a list of those.', 'Write it like 6 or [6, 6, 12].');
  const entries = {
    frames: setting(
      numbers(undefined, between(0, MAX_SIDE), explain('"frames" must be a list of numbers.', 'Write it like [0, 1].')),
      "Its frames. A sheet's are counted from 0 in reading order, and an Aseprite file's from 1, as in Aseprite.",
    ),
    ticks: setting(
      v.message(v.union([ticks, numbers(undefined, ticks, badTicks)]), badTicks),
      "How many of the console's frames each lasts: one number, or one for each. Default: as in Aseprite, or a tenth of a second.",
    ),
    loop: setting(booleanSchema(), 'Start again at the end. Otherwise it stays on its last frame.', { default: true }),
  };
  const notObject = explain('The animation "{key}" must be an object.', `Write it like ${ANIMATION_EXAMPLE}.`);
  return settings(entries, { noun: 'animation setting', notObject });
}

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- The schema defines the type.
export function spriteSchema() {
  const path = pathSchema();
  const art = v.omit(v.object(artEntries()), ['tileset', 'tilemap']).entries;
  const coordinate = between(-MAX_SIDE, MAX_SIDE);
  const badFrame = explain('"frame" must be a width and a height in pixels.', 'Write it like [16, 24].');
  const badOrigin = explain('"origin" must be a pixel, or the name of a slice.', 'Write it like [8, 24] or "feet".');
  const badColour = explain('"transparent" must be a colour, or false.', 'Write it like "#ff00ff".');
  const badBox = explain('The hit box "{key}" must be x, y, width and height.', 'Write it like [2, 0, 12, 24].');
  const box = v.pipe(
    numbers<[number, number, number, number]>(4, coordinate, badBox),
    v.check((list) => !Array.isArray(list) || (list[2] > 0 && list[3] > 0), badBox),
  );
  const entries = {
    sprite: v.pipe(path, v.description('An Aseprite file, or a sheet of frames in a PNG or BMP file.')),
    ...art,
    sheet: setting(path, 'The file for all the frames, animations and hit boxes, as the Z80 library takes them.'),
    metasprites: setting(
      path,
      'The file for the frames, as SMSlib takes them: x, y and tile for each hardware sprite, then $80.',
    ),
    frameOffsets: setting(path, 'The file for a word for each frame: where it starts in "metasprites".'),
    animationTable: setting(path, 'The file for the steps of each animation.'),
    hitBoxTable: setting(path, 'The file for x, y, width and height of each hit box in each frame.'),
    definitions: setting(
      path,
      "A source file that defines the sprite's sizes, animations and hit boxes. A name that ends in .h gives a C header.",
    ),
    frame: setting(
      numbers<[number, number]>(2, between(1, MAX_SIDE), badFrame),
      "A frame's width and height. Default: the whole picture, or an Aseprite file's canvas.",
    ),
    origin: setting(
      v.message(v.union([numbers<[number, number]>(2, coordinate, badOrigin), v.string()]), badOrigin),
      'The pixel of the frame that places are measured from, or a slice whose pivot it is. Default: the top left.',
    ),
    flipped: setting(booleanSchema(), 'Add a mirrored copy of every frame, since the VDP cannot flip a sprite.', {
      default: false,
    }),
    tight: setting(booleanSchema(), 'Move the hardware sprites off the grid, in frames where fewer are then needed.', {
      default: false,
    }),
    transparent: setting(
      v.union([v.pipe(v.string(), v.regex(/^#[\da-fA-F]{6}$/, badColour)), v.literal(false)], badColour),
      'The background colour of a sheet without alpha, like "#ff00ff", or false if it has none.',
    ),
    rate: setting(
      v.picklist([60, 50], explain('"rate" cannot be {value}.', 'Write 60 or 50.')),
      "The console's frames in a second, by which Aseprite's durations become ticks.",
      { default: DEFAULT_RATE },
    ),
    animations: setting(
      byName(animationSchema(), `{ "walk": ${ANIMATION_EXAMPLE} }`),
      "Animations by name, beside an Aseprite file's tags. One with the name of a tag changes that tag.",
    ),
    hitBoxes: setting(
      byName(box, '{ "body": [2, 0, 12, 24] }'),
      "Hit boxes by name, beside an Aseprite file's slices: x, y, width and height in every frame.",
    ),
  };
  const notObject = explain('A sprite must be an object with a "sprite".', `Write it like ${EXAMPLE}.`);
  return v.pipe(
    settings(entries, { noun: 'sprite setting', notObject, missingKey: notObject }),
    v.metadata({ defaultSnippets: [{ label: 'A sprite', body: SNIPPET }] }),
  );
}

export type SpriteSettings = v.InferOutput<ReturnType<typeof spriteSchema>>;
