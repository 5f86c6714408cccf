// What an exported page holds for its player, as JSON. The player may import this file, and no other of src/project.
import type { CartridgeKind, ConsoleOptions } from '../../core/config';

/** The id of the element that holds it. */
export const PAGE_DATA_ID = 'game';
/** The id of the element that holds the player's own code, packed as the ROM is. */
export const PLAYER_CODE_ID = 'player';

export interface PageData {
  title: string;
  author: string;
  instructions: string;
  /** Names the game's save in the browser's storage. */
  saveId: string;
  cartridge: CartridgeKind;
  console: ConsoleOptions;
  /** Deflated, then in Base64. */
  rom: string;
}
