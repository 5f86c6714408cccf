// The quick picks behind the screen's controls. Each returns the request for the feed, or nothing if dismissed.
import * as vscode from 'vscode';
import { type ToFeed } from '../../views/feed-messages';
import { MODEL_NAMES, type Status } from '../../views/screen-messages';
import { type Controller, CONTROLLERS, MODELS } from '../../core/config';

export interface Choice<T> extends vscode.QuickPickItem {
  value?: T;
}

const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 4, 0];
const CONTROLLER_NAMES: Record<Controller, string> = { pad: 'Control Pad', phaser: 'Light Phaser', paddle: 'Paddle' };

export const heading = (label: string): Choice<never> => ({ label, kind: vscode.QuickPickItemKind.Separator });

function checkedItem<T>(label: string, current: boolean, value: T, description?: string): Choice<T> {
  return { label, description, value, iconPath: new vscode.ThemeIcon(current ? 'check' : 'blank') };
}

/** Unlike `showQuickPick`, this can start on the current value. Its title says which game it is for. */
export function pick<T>(game: string, placeholder: string, items: Choice<T>[], start?: T): Promise<T | undefined> {
  const picker = vscode.window.createQuickPick<Choice<T>>();
  picker.title = game;
  picker.placeholder = placeholder;
  picker.items = items;
  if (start !== undefined) picker.activeItems = items.filter((item) => item.value === start);
  picker.show();
  return new Promise<T | undefined>((resolve) => {
    picker.onDidAccept(() => resolve(picker.selectedItems[0]?.value));
    picker.onDidHide(() => resolve(undefined));
  }).finally(() => picker.dispose());
}

export function pickSpeed(game: string, current: number | undefined): Promise<number | undefined> {
  const items = SPEEDS.map((speed) =>
    checkedItem(
      speed === 0 ? 'Unlimited' : `${speed * 100}%`,
      speed === current,
      speed,
      speed === 1 ? 'Real time, with sound' : undefined,
    ),
  );
  return pick(game, 'Select the speed', items, current);
}

export function pickSeconds(game: string): Promise<number | undefined> {
  const items = [10, 30, 60, 180, 600].map((value) => ({
    label: value > 60 ? `${value / 60} minutes` : `${value} seconds`,
    value,
  }));
  return pick(game, 'Select how much recent sound to export', items);
}

type ConsoleChoice = Extract<ToFeed, { kind: 'changeConsole' }>['options'];

export async function pickConsole(game: string, status: Status): Promise<ToFeed | undefined> {
  const isRandom = status.powerOn !== 'bios';
  const isTimed = status.vramTiming === 'console';
  const change = (options: ConsoleChoice): ToFeed => ({ kind: 'changeConsole', options });
  // Choosing what is already chosen must not switch the console off.
  const option = (label: string, current: boolean, options: ConsoleChoice, note?: string): Choice<ToFeed | undefined> =>
    checkedItem(label, current, current ? undefined : change(options), note);
  const squeeze = checkedItem<ToFeed>('Show Squeezed', !!status.lcd, { kind: 'setLcd', lcd: !status.lcd }, '160 × 144');
  return pick<ToFeed | undefined>(game, 'Change the console (the game restarts, unless only the view changes)', [
    heading('Model'),
    ...MODELS.map((model) => option(MODEL_NAMES[model], status.model === model, { model })),
    heading('Television'),
    option('NTSC', status.region === 'ntsc', { region: 'ntsc' }, '60 Hz'),
    option('PAL', status.region === 'pal', { region: 'pal' }, '50 Hz'),
    heading('Options'),
    checkedItem('Japanese Console', status.japanese, change({ japanese: !status.japanese })),
    checkedItem('FM Sound', status.fm, change({ fm: !status.fm }), 'YM2413'),
    checkedItem(
      'Random Memory at Power-On',
      isRandom,
      change({ powerOn: isRandom ? 'bios' : 'random' }),
      isRandom ? status.powerOn : undefined,
    ),
    checkedItem(
      'Console VRAM Timing',
      isTimed,
      change({ vramTiming: isTimed ? 'ideal' : 'console' }),
      'Accesses that come too fast go wrong',
    ),
    checkedItem<ToFeed>('Show Border', status.border, { kind: 'setBorder', border: !status.border }),
    ...(status.lcd === undefined ? [] : [squeeze]),
    heading('Controller'),
    ...CONTROLLERS.map((controller) =>
      option(
        CONTROLLER_NAMES[controller],
        status.controller === controller,
        { controller },
        controller === 'pad' ? undefined : 'Mouse',
      ),
    ),
  ]);
}
