// Stands in for the VS Code executable: takes its arguments, and runs the tests in code-server and a browser.
import { format, parseArgs } from 'node:util';
import { CodeServer, workbenchUrl } from '../../../scripts/setup/code-server.mjs';
import { launchBrowser } from '../../editor/support/browser';

const LIMIT_SECONDS = Number(process.env.MODE4_SUITE_SECONDS ?? 1200);

const CHATTER =
  /^(Unable to resolve nonexistent file .*testResults|Resolv\w+ connection|Creating a socket|Ignoring fetching|\[reconnection|\[Service Worker)/;

function log(_level: string, args: unknown[]) {
  const text = format(...args);
  if (!CHATTER.test(text)) console.log(text);
}

async function launch() {
  const { values, positionals } = parseArgs({ strict: false, allowPositionals: true });
  const { extensionDevelopmentPath, extensionTestsPath } = values;
  const server = new CodeServer(values['user-data-dir']);
  const [url, page] = await Promise.all([server.start({ auth: 'none' }), launchBrowser()]);

  const status = await new Promise<number>((resolve, reject) => {
    setTimeout(() => reject(new Error(`The tests did not end within ${LIMIT_SECONDS} s.`)), LIMIT_SECONDS * 1000);
    page.on('crash', () => reject(new Error('The browser crashed.')));
    Promise.all([page.exposeFunction('codeAutomationLog', log), page.exposeFunction('codeAutomationExit', resolve)])
      .then(() => page.goto(workbenchUrl(url, positionals[0], { extensionDevelopmentPath, extensionTestsPath })))
      .catch(reject);
  });
  await page.context().close();
  await server.stop();
  return status;
}

launch().then(process.exit, (error) => {
  console.error(error.message);
  process.exit(1);
});
