// The ways to add a live value, and the hover that shows one in the source.
import * as vscode from 'vscode';
import * as v from 'valibot';
import { UserError } from '../../base/errors';
import { REGISTERS } from '../../debugger/registers';
import { partsOfShape } from '../../views/live-messages';
import { cExpressionAt } from '../debug/c-text';
import { registerCommands } from '../commands';
import { C_LANGUAGES } from '../debug/editor-support';
import { escapeMarkup } from '../escape-markup';
import { showError } from '../log';
import { type Games, NO_GAME } from '../panels/games';
import { ByteContextSchema } from '../panels/memory-view';
import type { SessionLink } from '../panels/session-link';
import { showViews, sourceLanguages } from '../project/project-detection';
import { expressionAt } from '../source-text';
import { LIVE_VIEW_ID, LiveView } from './live-view';

/** What VS Code passes to a command in the context menu of the Variables and Watch views. */
const VariableContextSchema = v.object({
  variable: v.object({ name: v.string(), evaluateName: v.optional(v.string()) }),
});

function expressionIn(
  document: vscode.TextDocument,
  { line, character }: vscode.Position,
): { text: string; range: vscode.Range } | undefined {
  const find = C_LANGUAGES.includes(document.languageId) ? cExpressionAt : expressionAt;
  const token: { start: number; end: number; expression?: string } | undefined = find(
    document.lineAt(line).text,
    character,
  );
  const range = token && new vscode.Range(line, token.start, line, token.end);
  return range && { text: token.expression ?? document.getText(range), range };
}

function fromEditor(game: SessionLink, { document, selection }: vscode.TextEditor): Promise<string> | undefined {
  const { active } = selection;
  const before = active.with({ character: Math.max(0, active.character - 1) });
  const text = selection.isEmpty
    ? (expressionIn(document, active) ?? expressionIn(document, before))?.text
    : document.getText(selection);
  const at = { file: document.uri.fsPath, line: active.line + 1 };
  return text?.trim() ? game.session.call('liveExpression', text.trim(), at) : undefined;
}

/** Offers the program's variables, and takes any expression. */
async function pickExpression(game: SessionLink): Promise<string | undefined> {
  const variables = (await game.session.call('liveVariables')).map(({ name, value }) => ({
    label: escapeMarkup(name),
    description: escapeMarkup(value),
    expression: name,
  }));
  const picker = vscode.window.createQuickPick<(typeof variables)[number]>();
  Object.assign(picker, { title: 'Add to Live Values', placeholder: 'A variable or an expression', items: variables });
  picker.onDidChangeValue((value) => {
    const expression = value.trim();
    const typed = { label: escapeMarkup(expression), description: 'as an expression', expression, alwaysShow: true };
    // The list puts the best match first, which would be the typed text itself, even if it is only the start of a name.
    const isOfName = variables.some((each) => each.expression.toLowerCase().startsWith(expression.toLowerCase()));
    picker.items = isOfName && !REGISTERS.has(expression) ? variables : [...variables, typed];
  });
  picker.show();
  return new Promise<string | undefined>((resolve) => {
    picker.onDidAccept(() => resolve(picker.selectedItems[0]?.expression));
    picker.onDidHide(() => resolve(undefined));
  }).finally(() => picker.dispose());
}

async function expressionFor(game: SessionLink, argument: unknown): Promise<string | undefined> {
  const editor = vscode.window.activeTextEditor;
  if (typeof argument === 'string') return argument;
  if (v.is(ByteContextSchema, argument))
    return game.session.call('liveExpressionOfByte', { space: argument.space, offset: argument.offset });
  if (v.is(VariableContextSchema, argument)) {
    const { name, evaluateName } = argument.variable;
    if (evaluateName) return game.session.call('liveExpression', evaluateName);
    throw new UserError(`'${name}' has no expression. Choose a variable or a register.`);
  }
  // The editor's context menu passes its file.
  return (await (argument instanceof vscode.Uri && editor && fromEditor(game, editor))) || pickExpression(game);
}

const askForShape = (): Thenable<string | undefined> =>
  vscode.window.showInputBox({
    title: 'Draw on Picture',
    prompt: 'x, y for a point, or x, y, width, height for a box',
    placeHolder: 'Player.x, Player.y, 16, 16',
    validateInput: (text) =>
      [0, 2, 4].includes(partsOfShape(text).length) ? undefined : 'Give two or four values, with commas between them.',
  });

/** At a stop, VS Code shows the debugger's hover instead. */
const hoverProvider = (games: Games): vscode.HoverProvider => ({
  async provideHover(document, position) {
    const found = expressionIn(document, position);
    const at = { file: document.uri.fsPath, line: position.line + 1 };
    if (!found) return undefined;
    for (const { session } of games.all.toReversed()) {
      const shown = await session.call('liveHover', found.text, at).then(undefined, () => undefined);
      if (!shown) continue;
      const value = new vscode.MarkdownString().appendCodeblock(`${shown.name} = ${shown.value}`, 'text');
      const argument = encodeURIComponent(JSON.stringify([shown.name])).replace(
        /[()]/g,
        (bracket) => `%${bracket.charCodeAt(0).toString(16)}`,
      );
      const link = new vscode.MarkdownString(`[Add to Live Values](command:mode4.addLiveValue?${argument})`);
      link.isTrusted = { enabledCommands: ['mode4.addLiveValue'] };
      return new vscode.Hover([value, link], found.range);
    }
    return undefined;
  },
});

export function registerLiveValues(context: vscode.ExtensionContext, games: Games): vscode.Disposable[] {
  const view = new LiveView(context, games);
  async function add(argument: unknown, choose: (game: SessionLink) => Thenable<string | undefined>): Promise<void> {
    const game = games.inDebugView(argument) ?? games.current;
    if (!game) return void vscode.window.showInformationMessage(NO_GAME);
    const expression = await choose(game);
    if (expression?.trim()) await view.add(game, expression);
  }
  // VS Code puts the hover of the latest provider first.
  let hover: vscode.Disposable | undefined;
  function followGames(): void {
    if (!!hover === !!games.current) return;
    hover?.dispose();
    const selector = sourceLanguages(context).map((language) => ({ scheme: 'file', language }));
    hover = games.current && vscode.languages.registerHoverProvider(selector, hoverProvider(games));
  }
  return [
    view,
    games.onDidChange(followGames),
    { dispose: () => hover?.dispose() },
    ...registerCommands({
      showLiveValues: () => showViews().then(() => vscode.commands.executeCommand(`${LIVE_VIEW_ID}.focus`)),
      addLiveValue: (given) => add(given, (game) => expressionFor(game, given)).catch(showError),
      drawOnPicture: (given) =>
        add(given, async () => (typeof given === 'string' ? given : askForShape())).catch(showError),
    }),
  ];
}
