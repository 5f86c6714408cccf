import * as vscode from 'vscode';

/** Offers a fix for each of our diagnostics whose code `applies`. */
export function registerQuickFix(
  applies: (code: string) => boolean,
  fixFor: (document: vscode.TextDocument, diagnostic: vscode.Diagnostic) => vscode.CodeAction,
): vscode.Disposable {
  return vscode.languages.registerCodeActionsProvider(
    { scheme: 'file' },
    {
      provideCodeActions: (document, _, { diagnostics }) =>
        diagnostics
          .filter(({ source, code }) => source === 'Mode 4' && applies(String(code)))
          .map((diagnostic) => fixFor(document, diagnostic)),
    },
    { providedCodeActionKinds: [vscode.CodeActionKind.QuickFix] },
  );
}
