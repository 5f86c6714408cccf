// The dialog with the instructions, Restart, and the save as a file.
import { element } from './dom';
import type { Game } from './game';
import { showNotice } from './notice';
import type { SaveStore } from './save-store';

/** Other emulators write up to 64 KB. */
const MAX_SAVE_SIZE = 64 << 10;
const URL_LIFETIME_MS = 60_000;

function download(bytes: Uint8Array, name: string): void {
  const href = URL.createObjectURL(new Blob([bytes.slice()], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), URL_LIFETIME_MS);
}

async function loadSave(game: Game, file: File): Promise<void> {
  const isSave =
    file.size > 0 && file.size <= MAX_SAVE_SIZE && !/\.(sms|gg|sg|sc|png|gif|zip|html?|state)$/i.test(file.name);
  const bytes = isSave && (await file.arrayBuffer().catch(() => undefined));
  if (!bytes) return showNotice(`${file.name} cannot be read as a cartridge save. Choose a .sav file.`);
  const before = game.machine.batteryRam?.slice();
  game.restart(new Uint8Array(bytes));
  showNotice(`Loaded ${file.name}.`, before && (() => game.restart(before)));
}

export function setUpMenu(game: Game, saves: SaveStore, title: string, onToggle: () => void): void {
  const menu = element<HTMLDialogElement>('menu');
  const chooser = element<HTMLInputElement>('save-file');

  element('open-menu').onclick = () => {
    menu.showModal();
    menu.scrollTop = 0;
    onToggle();
    const hasSave = !!game.machine.batteryRam;
    element<HTMLButtonElement>('download-save').disabled = !hasSave;
    element('download-save').hidden = element('load-save').hidden = !game.machine.memory('sram').length;
    element('save-state').textContent = !saves.isStoring
      ? 'This browser does not let the page store saves.'
      : hasSave
        ? 'Your save is kept in this browser.'
        : '';
  };
  menu.onclose = onToggle;
  element('close-menu').onclick = () => menu.close();
  element('restart').onclick = () => {
    game.restart();
    menu.close();
  };
  element('download-save').onclick = () => download(game.machine.batteryRam!, `${title}.sav`);
  element('load-save').onclick = () => chooser.click();
  chooser.onchange = () => {
    const [file] = chooser.files ?? [];
    chooser.value = '';
    menu.close();
    if (file) void loadSave(game, file);
  };
}
