import { cpSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Browser, Frame, Locator, Page } from 'playwright-core';
import { CodeServer, workbenchUrl } from '../../../scripts/setup/code-server.mjs';
import { packageExtension } from '../../../scripts/setup/vsix.mjs';
import { launchBrowser, ROOT, temporaryFolder } from './browser';

const WINDOW = { width: 1440, height: 900 };
const PATIENCE = 30_000;
const GLANCE = 5000;
const THEMES = {
  dark: { name: 'Dark Modern', selector: '.monaco-workbench.vs-dark' },
  light: { name: 'Light Modern', selector: '.monaco-workbench.vs' },
  contrast: { name: 'Dark High Contrast', selector: '.monaco-workbench.hc-black' },
};
const SETTINGS = {
  'workbench.colorTheme': THEMES.dark.name,
  'workbench.reduceMotion': 'on',
  'editor.cursorBlinking': 'solid',
  'files.autoSave': 'off',
  'git.enabled': false,
};

export interface Workspace {
  /** A folder to copy, relative to the checkout or absolute. */
  copy?: string;
  /** Files to write after that, by relative path. */
  files?: Record<string, string | Uint8Array>;
  /** The folder's name. Default: that of the copied folder. */
  name?: string;
  /** The file to show. */
  open?: string;
  /** User settings for this window. */
  settings?: object;
}

/** Polls until `probe` gives something truthy, and returns it. */
export async function until<T>(what: string, probe: () => T | Promise<T>, timeout = PATIENCE) {
  const deadline = Date.now() + timeout;
  for (;;) {
    const found = await probe();
    if (found) return found;
    if (Date.now() > deadline) throw new Error(`Waited ${timeout / 1000} s in vain for ${what}.`);
    await sleep(50);
  }
}

/** Real VS Code in a real browser, with the packaged extension installed, driven as a user drives it. */
export class Editor {
  /** The open workspace. */
  folder = '';
  private readonly firstSettings: object;

  private constructor(
    private readonly home: string,
    private readonly server: CodeServer,
    private readonly url: string,
    private readonly browser: Browser,
    readonly page: Page,
  ) {
    this.firstSettings = JSON.parse(readFileSync(server.settingsFile, 'utf8'));
  }

  /** Packages dist/ as it stands. Call `openWorkspace` next. */
  static async launch(options: { extensions?: string[]; settings?: object } = {}) {
    const home = temporaryFolder();
    const browser = await launchBrowser();
    const context = await browser.newContext({ viewport: WINDOW, permissions: ['clipboard-read', 'clipboard-write'] });
    const page = await context.newPage();
    page.setDefaultTimeout(PATIENCE);
    page.on('dialog', (dialog) => void dialog.accept());
    // Chromium is still starting until a page has loaded and fallen idle, which one with a game in it never does.
    // Till then it puts off updating the webviews' service worker, and every further webview waits for that.
    await page.goto('data:text/html,Starting');

    const server = new CodeServer(join(home, 'profile'), { ...SETTINGS, ...options.settings });
    const vsix = join(home, 'mode4.vsix');
    await packageExtension(ROOT, vsix);
    server.installExtensions(vsix, ...(options.extensions ?? []));
    return new Editor(home, server, (await server.start({ auth: 'none' })) as string, browser, page);
  }

  async close() {
    await this.browser.close();
    await this.server.stop();
  }

  /** Opens a new temporary folder in a new window, with the first settings, theme and size. Returns its path. */
  async openWorkspace({ copy, files = {}, name = basename(copy ?? 'project'), open, settings }: Workspace = {}) {
    this.folder = join(mkdtempSync(join(this.home, 'workspace-')), name);
    mkdirSync(this.folder);
    // What playing an example has left in the checkout is no part of it.
    const filter = (path: string) => !(path.startsWith(join(ROOT, 'examples')) && /\.(sms|sym|sav|state)$/.test(path));
    if (copy) cpSync(join(copy.startsWith('/') ? '' : ROOT, copy), this.folder, { recursive: true, filter });
    for (const [path, content] of Object.entries(files)) this.writeFile(path, content);

    await this.page.goto('about:blank');
    writeFileSync(this.server.settingsFile, JSON.stringify({ ...this.firstSettings, ...settings }));
    await this.resize(WINDOW.width, WINDOW.height);
    await this.page.goto(workbenchUrl(this.url, this.folder, open ? { openFile: join(this.folder, open) } : {}));
    await this.page.locator('.explorer-folders-view').waitFor({ timeout: 3 * PATIENCE });
    if (open) await this.activeTab(open).waitFor();
    await this.debuggersAvailable();
    return this.folder;
  }

  /** Until then F5 only opens the Run view. The palette lists Start Debugging on the same condition. */
  private async debuggersAvailable() {
    const { page } = this;
    await page.waitForFunction(() => performance.getEntriesByName('code/LifecyclePhase/Eventually').length > 0);
    const listed = async () => {
      await page.keyboard.press('F1');
      // A window that is still starting can take the focus, which closes the palette.
      await page
        .locator('.quick-input-widget input')
        .fill('>Debug: Start Debugging', { timeout: 2000 })
        .catch(() => {});
      await sleep(400);
      const rows = await page
        .locator('.quick-input-list .label-name:visible', { hasText: 'Debug: Start Debugging' })
        .count();
      await page.keyboard.press('Escape');
      return rows > 0;
    };
    await until('the debuggers', listed, 3 * PATIENCE);
  }

  get debugging() {
    return this.page.locator('.statusbar.debugging, .debug-toolbar:visible').count().then(Boolean);
  }

  async stopDebugging() {
    await this.command('Debug: Stop');
    await until('the session to end', async () => !(await this.debugging));
  }

  writeFile(path: string, content: string | Uint8Array) {
    mkdirSync(dirname(join(this.folder, path)), { recursive: true });
    writeFileSync(join(this.folder, path), content);
  }

  /** The number, from 1, of the first line of a workspace file that holds this text. */
  lineOf(path: string, text: string) {
    const lines = readFileSync(join(this.folder, path), 'utf8').split('\n');
    const index = lines.findIndex((line) => line.includes(text));
    if (index < 0) throw new Error(`No line of ${path} holds '${text}'.`);
    return index + 1;
  }

  private activeTab(path: string) {
    return this.page.locator(`.editor-group-container.active .tab.active[data-resource-name="${basename(path)}"]`);
  }

  /**
   * Opens the quick input with this text in it, whatever has the focus, and finishes with `choose`. A stop or a new
   * panel can take the focus meanwhile, which closes it; it is then opened again.
   */
  private async quickInput(text: string, choose: (timeout: number) => Promise<unknown>) {
    const input = this.page.locator('.quick-input-widget input');
    const attempt = async () => {
      if (!(await input.isVisible())) await this.page.locator('.command-center-quick-pick').click({ timeout: GLANCE });
      await this.page.mouse.move(0, 0); // Or a tooltip appears.
      await input.fill(text, { timeout: GLANCE });
      await choose(GLANCE);
      return true;
    };
    await until(`the quick input to take '${text}'`, () => attempt().catch(() => false));
  }

  /** Chooses the row of the open quick pick whose label is this, or failing that begins with it. */
  async pick(label: string, timeout = PATIENCE) {
    const names = this.page.locator('.quick-input-list .monaco-list-row .label-name');
    const escaped = label.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
    const beginning = names.filter({ hasText: new RegExp(`^\\s*${escaped}`) });
    const exact = names.filter({ hasText: new RegExp(`^\\s*${escaped}\\s*$`) });
    await beginning.first().waitFor({ timeout });
    await ((await exact.count()) > 0 ? exact : beginning).first().click({ timeout });
  }

  /** Runs a command by its title in the Command Palette, such as 'Mode 4: Build ROM'. */
  async command(title: string) {
    await this.quickInput(`>${title}`, (timeout) => this.pick(title, timeout));
  }

  /** Shows a workspace file in the first editor group, with the cursor on this line if one is given. */
  async openFile(path: string, line?: number) {
    if ((await this.page.locator('.editor-group-container').count()) > 1) {
      await this.command('View: Focus First Editor Group');
    }
    await this.quickInput(join(this.folder, path), (timeout) => this.pick(basename(path), timeout));
    await this.activeTab(path).waitFor();
    if (line !== undefined) await this.goToLine(line);
  }

  async goToLine(line: number) {
    const offer = this.page.locator('.quick-input-list', { hasText: new RegExp(`line ${line}\\b`, 'i') });
    await this.quickInput(`:${line}`, (timeout) => offer.waitFor({ timeout }));
    await this.page.keyboard.press('Enter');
    await this.page.locator('.statusbar-item', { hasText: `Ln ${line},` }).waitFor();
  }

  /** Presses F9 on the first line of a file that holds this text. Returns the line's number. */
  async toggleBreakpoint(path: string, text: string) {
    const line = this.lineOf(path, text);
    await this.openFile(path, line);
    await this.page.keyboard.press('F9');
    return line;
  }

  /** Replaces the workspace's settings, and waits until `tookEffect` says so. */
  async changeSettings(settings: object, tookEffect: () => unknown) {
    await until('the new settings', async () => {
      // Again and again, because a new window starts to watch its files some seconds late.
      this.writeFile('.vscode/settings.json', JSON.stringify(settings));
      await sleep(700);
      return tookEffect();
    });
  }

  async setTheme(theme: keyof typeof THEMES) {
    await this.command('Preferences: Color Theme');
    await this.page.getByPlaceholder(/color theme/i).fill(THEMES[theme].name);
    await this.pick(THEMES[theme].name);
    await this.page.locator('.quick-input-widget').waitFor({ state: 'hidden' });
    await this.page.locator(THEMES[theme].selector).waitFor();
  }

  resize(width: number, height: number) {
    return this.page.setViewportSize({ width, height });
  }

  /** The content of the webview in which this selector matches something visible. */
  async webview(selector: string, timeout = PATIENCE): Promise<Frame> {
    const shows = (frame: Frame) =>
      frame
        .locator(selector)
        .first()
        .isVisible()
        .catch(() => false); // A webview replaces its frame as it loads.
    const find = async () => {
      for (const frame of this.page.frames()) {
        if (frame.parentFrame()?.parentFrame() && (await shows(frame))) return frame;
      }
      return undefined;
    };
    return (await until(`a webview with '${selector}'`, find, timeout))!;
  }

  /** Writes out/screenshots/NAME.png, of the window or a part of it, and returns its path. */
  async screenshot(name: string, part?: Locator) {
    const path = join(ROOT, 'out', 'screenshots', `${name.replace(/[^\w.-]+/g, '-')}.png`);
    await (part ?? this.page).screenshot({ path });
    return path;
  }
}
