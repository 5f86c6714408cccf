// The ways to open a Convert page.
import { findNodeAtLocation } from 'jsonc-parser';
import * as v from 'valibot';
import * as vscode from 'vscode';
import { orUndefined } from '../../base/errors';
import { assetNodes, findAsset, pathInList } from '../../project/assets/declare';
import { ART_KINDS, FormSchema, SubjectSchema, type ArtKind, type Form } from '../../views/art-messages';
import { uriOf } from '../editor-paths';
import { projectFileFor } from '../project/project-settings';
import type { Services } from '../services';
import { ArtPanel } from './art-panel';

const ART_VIEW_TYPE = 'mode4.art';

const PICTURES = ['png', 'bmp', 'aseprite', 'ase'];

const COMMANDS: Record<ArtKind, { id: string; title: string; filters: Record<string, string[]> }> = {
  image: { id: 'mode4.convertPicture', title: 'Convert a Picture to Tiles', filters: { Pictures: PICTURES } },
  map: { id: 'mode4.convertMap', title: 'Convert a Map', filters: { 'Tiled maps': ['tmx', 'tmj'] } },
  sprite: { id: 'mode4.convertSprite', title: 'Convert a Sheet to Sprites', filters: { Pictures: PICTURES } },
};

/** What the page has asked VS Code to keep. */
const StateSchema = v.object({ subject: SubjectSchema, edits: v.fallback(FormSchema, {}) });

async function chooseSource(kind: ArtKind): Promise<vscode.Uri | undefined> {
  const { title, filters } = COMMANDS[kind];
  const active = (vscode.window.tabGroups.activeTabGroup.activeTab?.input as { uri?: vscode.Uri } | undefined)?.uri;
  const extensions = Object.values(filters).flat();
  if (extensions.some((extension) => active?.path.toLowerCase().endsWith(`.${extension}`))) return active;
  const defaultUri = vscode.workspace.workspaceFolders?.[0].uri;
  return (await vscode.window.showOpenDialog({ title, filters, defaultUri }))?.[0];
}

/** What the nearest mode4.json converts a sheet to. */
function declaredKind({ host, programs }: Services, source: string): ArtKind {
  const list = { path: projectFileFor(host, source), target: programs.targets.chosenFor(source) };
  const found = orUndefined(() => findAsset(host.files.tryReadText(list.path) ?? '', list, { image: source }));
  return found?.declared ? 'image' : 'sprite';
}

/** A "Preview" above the source of each asset that the chosen target uses. */
function previewLenses({ host, programs }: Services, document: vscode.TextDocument): vscode.CodeLens[] {
  const list = { path: document.uri.fsPath, target: programs.targets.chosenFor(document.uri.fsPath) };
  return assetNodes(document.getText(), list).flatMap((asset) =>
    [...ART_KINDS, 'sound' as const].flatMap((kind) => {
      const name = findNodeAtLocation(asset, [kind]);
      if (name?.type !== 'string') return [];
      const source = uriOf(host, pathInList(list, name.value));
      const place = document.positionAt(name.offset);
      const command =
        kind === 'sound'
          ? { title: 'Play', command: 'vscode.open', arguments: [source] }
          : { title: 'Preview', command: COMMANDS[kind].id, arguments: [source] };
      return new vscode.CodeLens(new vscode.Range(place, place), command);
    }),
  );
}

export function registerArtCommands(services: Services): vscode.Disposable {
  const { host, programs } = services;
  const open = new Set<ArtPanel>();
  function track(kind: ArtKind, source: vscode.Uri, panel: vscode.WebviewPanel, edits: Form = {}): void {
    const page = new ArtPanel(services, kind, source, panel, edits);
    open.add(page);
    page.panel.onDidDispose(() => open.delete(page));
  }
  async function convert(kind: ArtKind, given: unknown, column = vscode.ViewColumn.Active): Promise<void> {
    const source = given instanceof vscode.Uri ? given : await chooseSource(kind);
    if (!source) return;
    const key = host.files.keyOf(source.fsPath);
    const existing = [...open].find((page) => page.kind === kind && host.files.keyOf(page.source.fsPath) === key);
    if (existing) existing.panel.reveal();
    else track(kind, source, vscode.window.createWebviewPanel(ART_VIEW_TYPE, '', column));
  }
  return vscode.Disposable.from(
    ...ART_KINDS.map((kind) => vscode.commands.registerCommand(COMMANDS[kind].id, (given) => convert(kind, given))),
    vscode.commands.registerCommand('mode4.previewAsset', (source: vscode.Uri, column?: vscode.ViewColumn) =>
      convert(declaredKind(services, source.fsPath), source, column),
    ),
    vscode.window.registerWebviewPanelSerializer(ART_VIEW_TYPE, {
      async deserializeWebviewPanel(panel, state: unknown) {
        const kept = v.safeParse(StateSchema, state);
        if (!kept.success) return void panel.dispose();
        const { subject, edits } = kept.output;
        track(subject.kind, vscode.Uri.parse(subject.uri), panel, edits);
      },
    }),
    vscode.languages.registerCodeLensProvider(
      { scheme: 'file', pattern: '**/mode4.json' },
      {
        provideCodeLenses: (document) => previewLenses(services, document),
        onDidChangeCodeLenses: programs.targets.onDidChoose,
      },
    ),
    vscode.workspace.onDidRenameFiles(({ files }) => open.forEach((page) => page.followRenames(files))),
    programs.targets.onDidChoose(() => open.forEach((page) => page.restart())),
    // The tabs stay, so that VS Code opens them again with the window.
    { dispose: () => open.forEach((page) => page.dispose()) },
  );
}
