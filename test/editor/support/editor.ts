import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Frame, Page } from 'playwright-core';
import { CodeServer, workbenchUrl } from '../../../scripts/setup/code-server.mjs';
import { packageExtension } from '../../../scripts/setup/vsix.mjs';
import { launchBrowser, ROOT, screenshotPath, temporaryFolder, WANTS_SCREENSHOTS, WINDOW } from './browser';
import { Driver, type HostAction } from './driver';
import { clearWindow, launchConfigurations, reloadDocuments, showFile } from './host-actions';
import { PATIENCE, until } from './until';
import { changedPaths, filesOf, fillFolder, type Workspace, writeFile } from './workspace-files';

export { until, type Workspace };

const DEFAULT_NAME = 'project';
const THEMES = {
  dark: { name: 'Dark Modern', selector: '.monaco-workbench.vs-dark' },
  light: { name: 'Light Modern', selector: '.monaco-workbench.vs' },
  contrast: { name: 'Default High Contrast', selector: '.monaco-workbench.hc-black' },
};
const SETTINGS = {
  'workbench.colorTheme': THEMES.dark.name,
  'workbench.reduceMotion': 'on',
  // A stop or a new panel takes the focus at a moment that depends on the machine.
  'workbench.quickOpen.closeOnFocusLost': false,
  'editor.cursorBlinking': 'solid',
  'files.autoSave': 'off',
  'files.exclude': { '**/.watched-*': true },
  'git.enabled': false,
  // Or the extension host reads the system's list of processes every few seconds.
  'remote.autoForwardPorts': false,
  'workbench.localHistory.enabled': false,
  'extensions.autoCheckUpdates': false,
};

/** Real VS Code in a real browser, with the packaged extension installed, driven as a user drives it. */
export class Editor {
  /** The open workspace. */
  folder = '';
  private readonly firstSettings: object;
  /** The address of the window that `openWorkspace` opened. */
  private windowUrl?: string;
  private markers = 0;
  private hasShownFile = false;

  private constructor(
    private readonly home: string,
    private readonly server: CodeServer,
    private readonly url: string,
    private readonly driver: Driver,
    readonly page: Page,
  ) {
    this.firstSettings = this.userSettings();
  }

  /** Packages dist/ as it stands. `builtIn` names the only ones of VS Code's own extensions to load. Call `openWorkspace` next. */
  static async launch(
    options: { extensions?: string[]; settings?: object; builtIn?: string[]; browserFlags?: string[] } = {},
  ) {
    const home = temporaryFolder();
    const page = await launchBrowser(options.browserFlags);
    page.setDefaultTimeout(PATIENCE);
    page.on('dialog', (dialog) => void dialog.accept());
    // Chromium is still starting until a page has loaded and fallen idle, which one with a game in it never does.
    // Till then it puts off updating the webviews' service worker, and every further webview waits for that.
    await page.goto('data:text/html,Starting');

    const server = new CodeServer(join(home, 'profile'), { ...SETTINGS, ...options.settings });
    if (options.builtIn) server.keepOnlyBuiltIn(options.builtIn);
    const driver = new Driver(server.profile);
    const vsix = join(home, 'mode4.vsix');
    await packageExtension(ROOT, vsix);
    server.installExtensions(vsix, ...(options.extensions ?? []));
    const editor = new Editor(home, server, (await server.start({ auth: 'none' })) as string, driver, page);
    page.on('domcontentloaded', () => {
      driver.forgetWindow();
      editor.hasShownFile = false;
    });
    return editor;
  }

  async close() {
    this.driver.close();
    await this.page.context().close();
    await this.server.stop();
  }

  private userSettings() {
    return JSON.parse(readFileSync(this.server.settingsFile, 'utf8'));
  }

  /** Opens a new temporary folder in a new window that remembers nothing of the earlier ones. Returns its path. */
  async openWorkspace(workspace: Workspace = {}) {
    const { name = DEFAULT_NAME, open } = workspace;
    this.windowUrl = undefined;
    this.folder = join(mkdtempSync(join(this.home, 'workspace-')), name);
    fillFolder(this.folder, filesOf(workspace));
    const settings = { ...this.firstSettings, ...workspace.settings };

    await this.page.goto('about:blank');
    const browser = await this.page.context().newCDPSession(this.page);
    await browser.send('Storage.clearDataForOrigin', { origin: this.url, storageTypes: 'indexeddb,local_storage' });
    await browser.detach();
    writeFileSync(this.server.settingsFile, JSON.stringify(settings));
    await this.resize(WINDOW.width, WINDOW.height);
    await this.page.goto(workbenchUrl(this.url, this.folder, open ? { openFile: join(this.folder, open) } : {}));
    await this.page.locator('.explorer-folders-view').waitFor({ timeout: 2 * PATIENCE });
    if (open) await this.fileIsShown(open);
    await this.filesAreWatched();
    // A window that is told to open a file restores no tabs when it is loaded again.
    await this.page.evaluate(`history.replaceState(null, '', ${JSON.stringify(workbenchUrl(this.url, this.folder))})`);
    this.windowUrl = this.page.url();
    return this.folder;
  }

  /**
   * Clears the window and gives its folder the files of this workspace, which costs much less than loading a window.
   * False if that would not be sound: for another name, other settings or other tasks.
   */
  async reuseWindow(workspace: Workspace) {
    if (this.windowUrl !== this.page.url() || basename(this.folder) !== (workspace.name ?? DEFAULT_NAME)) return false;
    const settings = { ...this.firstSettings, ...workspace.settings };
    const files = filesOf(workspace);
    const theme = { 'workbench.colorTheme': THEMES.dark.name };
    if (!isDeepStrictEqual({ ...this.userSettings(), ...theme }, settings)) return false;
    if (changedPaths(this.folder, files).some((path) => /\.vscode.(?!launch)/.test(path))) return false;
    if (await this.page.locator('.monaco-dialog-box').isVisible()) return false;

    await this.page.mouse.move(0, 0);
    await this.stopDebugging();
    await this.inHost(clearWindow);
    await this.resize(WINDOW.width, WINDOW.height);
    if (!isDeepStrictEqual(this.userSettings(), settings)) await this.setTheme('dark');
    if (fillFolder(this.folder, files)) {
      await this.filesAreWatched();
      await this.inHost(reloadDocuments);
      await this.launchFileIsRead();
    }
    if (workspace.open) await this.openFile(workspace.open);
    return true;
  }

  /**
   * Waits until VS Code has reported every earlier change of the workspace's files. A new window starts to watch some
   * seconds late and gives no sign of it, so marker files are written until one is reported.
   */
  async filesAreWatched() {
    await this.inHost(() => true);
    const markers: string[] = [];
    await until('the files to be watched', () => {
      markers.push(join(this.folder, `.watched-${++this.markers}`));
      writeFileSync(markers.at(-1)!, '');
      return this.inHost(async (_, paths, seen) => {
        await new Promise((resolve) => setTimeout(resolve, 150)); // VS Code gathers events for about this long.
        return paths.some((path) => seen.fileEvents.has(path));
      }, markers);
    });
    for (const marker of markers) rmSync(marker);
  }

  /** Waits until VS Code has the launch configurations that are on disk. */
  async launchFileIsRead() {
    const path = join(this.folder, '.vscode/launch.json');
    const stored = existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')).configurations : [];
    await until('launch.json to be read', async () =>
      isDeepStrictEqual(await this.inHost(launchConfigurations), stored),
    );
  }

  /**
   * Call this before opening a multi-root workspace. code-server reads its own copy of the file and the real one at the
   * same time, and can be left with the folders of the copy. The first time, there are none.
   */
  async cacheWorkspaceFile(path: string) {
    const cache = join(this.server.profile, 'User/caches/CachedConfigurations/workspaces');
    rmSync(cache, { recursive: true, force: true });
    await this.page.goto(`${new URL(this.url).origin}/?${new URLSearchParams({ workspace: path })}`);
    const isWritten = (id: string) => statSync(join(cache, id, 'workspace.json'), { throwIfNoEntry: false })?.size;
    await until('the copy of the workspace file', () => existsSync(cache) && readdirSync(cache).some(isWritten));
  }

  /** As the user's Reload Window. */
  async reloadWindow() {
    const loaded = this.page.waitForEvent('load');
    await this.command('Developer: Reload Window');
    await loaded;
  }

  /** Runs a function in the extension host, with the VS Code API and one argument. Both ways go through JSON. */
  inHost<A, R>(action: HostAction<A, R>, argument?: A) {
    return this.driver.call(action, argument);
  }

  /** Runs a command by its id, and waits for it to end. For set-up: it is much cheaper than `command`. */
  async run(id: string, ...args: unknown[]) {
    await this.inHost(async ({ commands }, call) => void (await commands.executeCommand(call.id, ...call.args)), {
      id,
      args,
    });
  }

  get debugging() {
    return this.page.locator('.statusbar.debugging, .debug-toolbar:visible').count().then(Boolean);
  }

  /** Ends every session. */
  async stopDebugging() {
    await this.inHost(({ debug }) => debug.stopDebugging());
    const sessions = () => this.inHost((_api, _argument, seen) => seen.sessions.size);
    await until('the sessions to end', async () => (await sessions()) === 0 && !(await this.debugging));
  }

  writeFile(path: string, content: string | Uint8Array) {
    writeFile(join(this.folder, path), content);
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

  /** After a window's first editor, VS Code waits for an idle moment to start services, such as the one that marks errors. */
  private async fileIsShown(path: string) {
    await this.activeTab(path).waitFor();
    if (this.hasShownFile) return;
    await this.page.evaluate(`new Promise((idle) => requestIdleCallback(() => idle(), { timeout: ${PATIENCE} }))`);
    this.hasShownFile = true;
  }

  private rowsNamed(label: string, rest = '') {
    const escaped = label.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
    const hasText = new RegExp(`^\\s*${escaped}${rest}`);
    return this.page.locator('.quick-input-list .monaco-list-row .label-name:visible', { hasText });
  }

  /** Chooses the row of the open quick pick whose label is this, or failing that begins with it. */
  async pick(label: string, timeout = PATIENCE) {
    const [beginning, exact] = [this.rowsNamed(label), this.rowsNamed(label, '\\s*$')];
    await beginning.first().waitFor({ timeout });
    await ((await exact.count()) > 0 ? exact : beginning).first().click({ timeout });
    await this.page.mouse.move(0, 0); // Or a tooltip appears for what was under the row.
  }

  /** Chooses an item of the open context menu. By key, because VS Code ignores a click on a menu that is very new. */
  async chooseFromMenu(name: string) {
    await this.page.getByRole('menuitem', { name }).hover();
    await this.page.locator('.monaco-menu .action-item.focused', { hasText: name }).waitFor();
    await this.page.keyboard.press('Enter');
  }

  /** Waits until the Command Palette offers a title, such as 'Mode 4: Build ROM', and chooses it. */
  async command(title: string) {
    // An open palette does not notice that a command has become available, so each look opens it afresh.
    await until(`the Command Palette to offer '${title}'`, async () => {
      await this.run('workbench.action.closeQuickOpen');
      await this.run('workbench.action.quickOpen', `>${title}`);
      await this.rowsNamed('').first().waitFor();
      return (await this.rowsNamed(title).count()) > 0;
    });
    await this.pick(title);
  }

  /** Shows a workspace file in the first editor group, with the cursor on this line if one is given. */
  async openFile(path: string, line?: number) {
    await this.inHost(showFile, { path: join(this.folder, path) });
    await this.fileIsShown(path);
    if (line !== undefined) await this.goToLine(line);
  }

  async goToLine(line: number) {
    await this.inHost(showFile, { line });
    await this.cursorAt(line);
  }

  cursorAt(line: number) {
    return this.page.locator('.statusbar-item', { hasText: `Ln ${line},` }).waitFor();
  }

  /** Presses F9 on the first line of a file that holds this text. Returns the line's number. */
  async toggleBreakpoint(path: string, text: string) {
    const line = this.lineOf(path, text);
    await this.openFile(path, line);
    // Plain text takes no breakpoints, and source is that until Mode 4 has looked at it.
    await this.page.locator('[id="status.editor.mode"]', { hasNotText: 'Plain Text' }).waitFor();
    await this.page.keyboard.press('F9');
    return line;
  }

  /** Replaces the workspace's settings, and waits until `tookEffect` says so. */
  async changeSettings(settings: object, tookEffect: () => unknown) {
    this.writeFile('.vscode/settings.json', JSON.stringify(settings));
    await until('the new settings', tookEffect);
  }

  async setTheme(theme: keyof typeof THEMES) {
    const { name, selector } = THEMES[theme];
    await this.inHost(
      ({ workspace }, id) => workspace.getConfiguration('workbench').update('colorTheme', id, true),
      name,
    );
    await this.page.locator(selector).waitFor();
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

  /** Writes out/screenshots/NAME.png, and returns its path. */
  async saveScreenshot(name: string) {
    const path = screenshotPath(name);
    await this.page.screenshot({ path });
    return path;
  }

  /** A picture for people to look at, so it is taken only with `--screenshots`. So is the change of look for it. */
  async screenshot(name: string, look: { theme?: keyof typeof THEMES; size?: readonly [number, number] } = {}) {
    if (!WANTS_SCREENSHOTS) return;
    if (look.theme) await this.setTheme(look.theme);
    if (look.size) {
      const [width, height] = look.size;
      const workbench = this.page.locator('.monaco-workbench');
      await this.resize(width, height);
      await until('the new size', async () => (await workbench.boundingBox())?.width === width);
    }
    await this.saveScreenshot(name);
  }
}
