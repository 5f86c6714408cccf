// "tileset": the pictures and maps that have the same name there share their tiles and their palette.
import type { TilesetShare } from '../../assets/pictures/convert';
import type { ArtOptions } from '../../assets/pictures/options';
import type { Picture } from '../../assets/pictures/picture';
import { shareTileset, type TilesetUser } from '../../assets/pictures/shared-tileset';
import { deepEqual } from '../../base/equal';
import { UserError } from '../../base/errors';
import { quoted } from '../../base/format';
import type { Step, StepFiles, StepResult } from '../build/step';
import type { ArtSettings } from './art-settings';
import type { AssetSource } from './asset-kind';
import { palettePictures, readSharedPalette, withWholePool } from './shared-palette';

/** The first member decides these for all. */
const COMMON_KEYS = ['tileOffset', 'gg', 'bothPalettes', 'paletteFrom'] as const;

export interface TilesetMember extends ArtSettings {
  name: string;
  source: string;
  /** As in mode4.json. */
  settings: Partial<Record<(typeof COMMON_KEYS)[number], unknown>>;
  /** With every tile that the asset needs. It may throw a `UserError`. */
  picture(files: StepFiles): Picture | Promise<Picture>;
}

/** What a member's own step needs. */
export interface SharedTileset {
  options: Pick<ArtOptions, 'tileOffset' | 'gg' | 'bothPalettes'>;
  /** Absent if a fault of another member leaves nothing to share. */
  share?: TilesetShare;
}

export interface TilesetResult extends StepResult {
  shared: SharedTileset[];
}

/** Undefined if the asset shares no tileset. */
export const tilesetMember = (
  settings: TilesetMember['settings'] & { tileset?: string },
  member: Omit<TilesetMember, 'name' | 'settings'>,
): TilesetMember | undefined =>
  settings.tileset === undefined ? undefined : { ...member, name: settings.tileset, settings };

export function checkAgainstFirst(member: TilesetMember, first: TilesetMember, { json, place }: AssetSource): void {
  for (const key of COMMON_KEYS) {
    if (member.settings[key] === undefined || deepEqual(member.settings[key], first.settings[key])) continue;
    const message = `"${key}" differs from that of the first asset of the tileset ${quoted(member.name)}.`;
    json.report([...place, key], message, 'Set it on the first asset only.');
  }
}

/** `firstTile` is used if the first member follows the asset before it. */
export function tilesetStep(members: TilesetMember[], isGameGear: boolean, firstTile: number): Step<TilesetResult> {
  const [{ options, isNext, followsConsole, paletteFrom }] = members;
  const common = {
    tileOffset: isNext
      ? firstTile + (members.some((each) => each.options['8x16']) ? firstTile % 2 : 0)
      : options.tileOffset,
    gg: followsConsole ? isGameGear : options.gg,
    bothPalettes: options.bothPalettes,
  };
  return {
    name: 'tileset',
    inputs: [...members.map(({ source }) => source), ...palettePictures(paletteFrom)],
    outputs: [],
    settings: [common, members],
    async run(files) {
      const users = new Map<TilesetMember, TilesetUser>();
      for (const member of members) {
        try {
          const own = withWholePool({ ...member.options, ...common }, paletteFrom);
          users.set(member, { picture: await member.picture(files), options: own });
        } catch (error) {
          // The member's own step reports it, and watches the files that it read.
          if (!(error instanceof UserError)) throw error;
        }
      }
      const { palette } = readSharedPalette(files, paletteFrom, { ...options, ...common });
      const shares = shareTileset([...users.values()], palette);
      return {
        shared: members.map((member) => ({ options: common, share: shares[[...users.keys()].indexOf(member)] })),
      };
    },
  };
}
