// The ESLint rule that enforces the layout of src/ and webview/. See docs/architecture.md.
import { isBuiltin } from 'node:module';
import { dirname, relative, resolve, sep } from 'node:path';
import { root } from './setup/checkout.mjs';

/** Each may import only those before it. All but `host/node` also run in a browser. */
export const LAYERS = 'base core asm symbols assets debugger host project session testing views'.split(' ');

/** Each may import any layer, but of the other front ends only the files that are listed for it. */
const FRONT_ENDS = {
  adapter: [],
  language: [],
  api: [],
  mcp: [],
  cli: ['src/adapter/stdio'],
  extension: ['src/adapter/debug-adapter', 'src/language/protocol'],
};

const FOR_WEBVIEWS = /^src\/(base\/|views\/([\w-]+-messages|message-schema)$)/;
/** The player of an exported page has no session behind it, so it alone runs the console itself. */
const FOR_PLAYER = /^src\/(core\/|project\/web\/page-data$)/;

/** The layer or front end of a path, or else its first name, such as `webview`. */
const partOf = (path) => path.split('/')[path.startsWith('src/') ? 1 : 0];
const isNodeHost = (path) => path.startsWith('src/host/node/');
const isPortable = (path) => !(partOf(path) in FRONT_ENDS) && !isNodeHost(path);

function checkPackage(file, name) {
  if (name === 'vscode' && partOf(file) !== 'extension') return 'Only src/extension may import vscode.';
  if (!isPortable(file)) return undefined;
  if (isBuiltin(name)) return 'Only src/host/node and the front ends may import Node. Use the Host.';
  if (/^@?vscode[-/]/.test(name)) return 'Only a front end may import a protocol.';
}

function checkFile(file, target) {
  const [from, to] = [partOf(file), partOf(target)];
  if (isNodeHost(target) && isPortable(file)) return 'Only a front end may make a Node host.';
  if (file.startsWith('webview/player/') && FOR_PLAYER.test(target)) return undefined;
  if (target.startsWith('webview/player/') && !file.startsWith('webview/player/'))
    return 'This file is private to the web player.';
  if (from === to || target === 'package.json') return undefined;
  if (from === 'webview')
    return FOR_WEBVIEWS.test(target) ? undefined : 'A webview may import only src/base and the messages in src/views.';
  if (from in FRONT_ENDS && to in FRONT_ENDS)
    return FRONT_ENDS[from].includes(target) ? undefined : `This file is private to src/${to}.`;
  const allowed = from in FRONT_ENDS ? LAYERS : LAYERS.slice(0, LAYERS.indexOf(from));
  return allowed.includes(to) ? undefined : `src/${from} may import only these layers: ${allowed.join(', ')}.`;
}

const pathInProject = (path) => relative(root, path).replaceAll(sep, '/');

export const layersRule = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const file = pathInProject(context.filename);
    if (![...LAYERS, ...Object.keys(FRONT_ENDS), 'webview'].includes(partOf(file))) {
      const message = 'This folder is not in the layout. Add it to scripts/lint-layers.mjs.';
      return { Program: (node) => context.report({ node, message }) };
    }
    const check = (node) => {
      const name = node?.value;
      if (typeof name !== 'string') return;
      const message = name.startsWith('.')
        ? checkFile(file, pathInProject(resolve(dirname(context.filename), name)))
        : checkPackage(file, name);
      if (message) context.report({ node, message });
    };
    return {
      'ImportDeclaration, ImportExpression, TSImportType, ExportAllDeclaration, ExportNamedDeclaration': (node) =>
        check(node.source),
      'CallExpression[callee.name="require"]': (node) => check(node.arguments[0]),
    };
  },
};
