// Installs, builds, and opens an editor on the example game with the extension loaded. Usage: npm start [-- --browser]
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { build, installDependencies, root } from './setup/checkout.mjs';
import { CodeServer, workbenchUrl } from './setup/code-server.mjs';
import { findDesktopCommand, hasDisplay } from './setup/desktop.mjs';
import { findProgram, main, SetupError, succeeds } from './setup/system.mjs';
import { packageExtension } from './setup/vsix.mjs';

const USUAL_PORT = 8080;
const example = join(root, 'examples', 'game');
const mainFile = join(example, 'main.asm');

function openDesktop(code) {
  const args = ['--new-window', `--extensionDevelopmentPath=${root}`, example, mainFile];
  if (!succeeds(code, args)) throw new SetupError(`${code} did not start. Try \`npm start -- --browser\`.`);
  console.log('VS Code is opening the example. Trust the folder if it asks, then press F5.');
}

async function serve() {
  // code-server generates a password on its first start, and keeps it in this profile.
  const profile = join(root, '.cache', 'editor');
  const server = new CodeServer(profile);
  const vsix = join(profile, 'mode4.vsix');
  await packageExtension(root, vsix);
  server.installExtensions(vsix);

  const url = await server.start({ auth: 'password', port: USUAL_PORT, folder: example });
  const { port } = new URL(url);
  if (Number(port) !== USUAL_PORT) console.log(`Port ${USUAL_PORT} is taken, so the editor is on port ${port}.`);
  const address = workbenchUrl(url, example, { openFile: mainFile });
  console.log(`
Open this address in a browser, and press F5:

  ${address}

The password is in ${server.configFile}
Only this machine can connect. Ctrl+C stops the editor.`);

  const opener = hasDisplay() && findProgram(process.platform === 'darwin' ? 'open' : 'xdg-open');
  if (opener) spawn(opener, [address], { stdio: 'ignore', detached: true }).unref();
  await server.exited;
  throw new SetupError(`code-server has stopped. Its logs are in ${profile}. Run \`npm start\` again.`);
}

await main(async () => {
  const unknown = process.argv.slice(2).find((arg) => arg !== '--browser');
  if (unknown !== undefined) throw new SetupError(`Unknown option '${unknown}'. The only one is --browser.`);
  installDependencies();
  build();
  const code = !process.argv.includes('--browser') && findDesktopCommand();
  if (code) openDesktop(code);
  else await serve();
});
