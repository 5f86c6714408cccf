import { basename, dirname, resolve } from 'node:path';
import {
  type CompletionItem,
  CompletionItemKind,
  type CompletionList,
  InsertTextFormat,
  type Position,
} from 'vscode-languageserver';
import { ELEMENT_SIZES, RUN_SIZES } from '../../asm/directives/layout';
import { Kind, NONE } from '../../asm/index/source-index';
import { isMnemonic, mnemonics } from '../../asm/instructions/forms';
import { extensionOf, foldName, resolveWritten } from '../../base/paths';
import type { FileOrFolder } from '../../host/folder-cache';
import { SOURCE_EXTENSIONS } from '../../project/toolchains/wla-dx/outline';
import type { Symbol } from '../model';
import { DIRECTIVES } from '../reference/directives';
import { describeCycles, meaningOf, plainSyntax } from '../reference/instructions';
import { rangeOf } from '../text';
import type { View } from '../view';
import { commentOf, summaryOf } from './describe-symbol';
import { EDITOR_KINDS } from './editor-kinds';
import { contextAt, type LineContext } from './line-context';
import { markdown } from './markdown';
import { matcherFor } from './matching';
import { nextOperands } from './operands';

/** Past this, the list is marked incomplete, and the editor asks again as more is typed. */
const MAX_SYMBOLS = 200;
const TAKES_FILE = /^\.(include|inc|incbin|incdir|background|ifexists|fopen|stringmaptable)$/;
const DECLARES_NAME = /^\.(define|def|equ|macro|struct|function|dstruct|(ram)?section)$/;
const LAYOUT_OPENER = /^\s*\.(struct|enum|ramsection)\b/i;
const VALUES = [Kind.Code, Kind.Data, Kind.Variable, Kind.Constant, Kind.Structure, Kind.Parameter, Kind.Function];

/** Collects the completion items for one position. */
class Completer {
  readonly list: CompletionList = { isIncomplete: false, items: [] };
  /** The cursor's line in the text that was assembled. */
  private readonly line: number;

  constructor(
    private readonly view: View,
    private readonly position: Position,
    private readonly context: LineContext,
  ) {
    this.line = view.lineMap.nearestBack(position.line);
  }

  complete(): void {
    const { typed, head, operands, openText } = this.context;
    const word = head?.toLowerCase() ?? '';
    const isFirst = operands.length === 1 && operands[0] === '';
    if (openText !== undefined) return TAKES_FILE.test(word) ? this.addPaths(word, openText) : undefined;
    if (
      /^[\d$%]/.test(typed) ||
      /["/]$/.test(this.view.text.line(this.position.line)[this.position.character - 1] ?? '')
    )
      return;
    if (head === undefined) return this.addStatementKeywords();
    if (/instanceof$/i.test(operands.at(-1)!)) return this.addSymbols([Kind.Structure]);
    if (isFirst && DECLARES_NAME.test(word)) return;
    if (isFirst && word[0] !== '.' && this.isInLayout()) {
      const types = [...ELEMENT_SIZES.keys(), ...RUN_SIZES.keys(), 'instanceof'];
      return types.forEach((type) => this.addKeyword(type));
    }
    if (this.addFields()) return;
    if (isMnemonic(word)) return this.addOperands(word);
    // In a usage, the keywords are the words that start an option.
    const options = DIRECTIVES.get(word)?.usage.matchAll(/(?<=[[|] ?)[a-z]{3,}\b(?<!value)|\binstanceof\b|\bslot\b/g);
    if (!isFirst) for (const option of new Set([...(options ?? [])].flat())) this.addKeyword(option);
    this.addSymbols(word === '.invoke' ? [Kind.Macro] : VALUES);
  }

  /** `replaced` is how many characters before the cursor the item replaces. */
  private add(item: CompletionItem, replaced = this.context.typed.length, newText = item.label): void {
    const { line, character } = this.position;
    this.list.items.push({ ...item, textEdit: { range: rangeOf(line, character - replaced, replaced), newText } });
  }

  /** Uses capitals if the user typed them. */
  private inTypedCase(word: string): string {
    const model = this.context.head ?? this.context.typed;
    return /^\.?[A-Z]+$/.test(model) && (this.context.head || model.length > 1) ? word.toUpperCase() : word;
  }

  private addKeyword(word: string, detail?: string, documentation?: string): void {
    const item = { label: this.inTypedCase(word), kind: CompletionItemKind.Keyword, detail, sortText: `0${word}` };
    this.add(documentation ? { ...item, documentation: markdown(documentation) } : item);
  }

  private addStatementKeywords(): void {
    const { typed } = this.context;
    if (typed === '' || typed[0] === '.') {
      for (const [name, { usage, meaning }] of DIRECTIVES) this.addKeyword(name, usage, meaning);
    }
    if (typed[0] === '.' || typed[0] === '@' || this.isInLayout()) return;
    for (const mnemonic of mnemonics()) this.addKeyword(mnemonic, meaningOf(mnemonic));
    this.addSymbols([Kind.Macro]);
  }

  private isInLayout(): boolean {
    const { text } = this.view;
    for (let line = this.position.line - 1; line >= Math.max(this.position.line - 2000, 0); line--) {
      if (LAYOUT_OPENER.test(text.line(line))) return true;
      if (/^\s*\.(end(st|e|s|m)|section|macro)\b/i.test(text.line(line))) return false;
    }
    return false;
  }

  private addOperands(mnemonic: string): void {
    const { operands, typed } = this.context;
    const started = operands.at(-1)!.toLowerCase();
    const choices = nextOperands(mnemonic, operands.slice(0, -1));
    for (const { pattern, opcode } of /[^a-z]/i.test(typed) ? [] : choices) {
      if (!['', '('].includes(started) || !pattern.startsWith(started) || /^\(?\{/.test(pattern)) continue;
      // After a bracket, the editor has most likely closed it already.
      const rest = started === '(' ? pattern.slice(1, -1) : pattern;
      const detail = opcode && `${plainSyntax(opcode.syntax)}: ${describeCycles(opcode)}`;
      const item = {
        label: this.inTypedCase(plainSyntax(rest)),
        kind: CompletionItemKind.Keyword,
        detail,
        filterText: plainSyntax(rest).replace('(', ''),
        sortText: `0${rest.length}${rest}`,
      };
      if (!rest.includes('{d}')) this.add(item);
      else
        this.add(
          { ...item, insertTextFormat: InsertTextFormat.Snippet },
          typed.length,
          this.inTypedCase(rest).replace(/\{d\}/i, '$1'),
        );
    }
    const takesValue = choices.some(({ pattern }) => (started === '' ? /^[{\d$]/ : /[{\d$]/).test(pattern));
    const isBranch = /^(call|jp|jr|djnz|rst)$/.test(mnemonic);
    if (takesValue) this.addSymbols(VALUES, isBranch ? Kind.Code : undefined);
  }

  /** After `player.` or `enemies.2.`, only fields can follow. */
  private addFields(): boolean {
    const { model } = this.view;
    const parts = this.context.typed.replace(/^_sizeof_/, '').split('.');
    const last = parts.pop()!;
    const rootLength =
      parts.findIndex((_, at) => (model.named(parts.slice(0, at + 1).join('.'))?.structure ?? NONE) !== NONE) + 1;
    let owner = rootLength > 0 ? model.named(parts.slice(0, rootLength).join('.')) : undefined;
    let isNumbered = false;
    for (const part of parts.slice(rootLength)) {
      isNumbered = /^\d+$/.test(part);
      if (owner && !isNumbered) owner = model.membersOf(owner.structure).find(({ name }) => name === part);
    }
    if (!owner) return false;
    for (const [at, field] of model.membersOf(owner.structure).entries()) {
      this.add({ ...this.itemFor(field, field.name), sortText: `0${String(at).padStart(4, '0')}` }, last.length);
    }
    for (let number = 1; !isNumbered && owner.count > 1 && number <= Math.min(owner.count, 64); number++) {
      const sortText = `1${String(number).padStart(2, '0')}`;
      this.add({ label: String(number), kind: CompletionItemKind.Value, sortText }, last.length);
    }
    return true;
  }

  private addSymbols(kinds: Kind[], favoured?: Kind): void {
    const { model, file } = this.view;
    const { symbols, fullNames, names } = model.index;
    const [prefix] = /^_sizeof_|/.exec(this.context.typed)!;
    const typed = this.context.typed.slice(prefix.length);
    const rankOf = matcherFor(typed);
    const here = model.definedIn(file);
    const macro = here.findLast(({ kind, line }) => kind === Kind.Macro && line <= this.line);
    const parents: number[] = [];
    for (let label = model.labelAbove(file, this.line, true); label;) {
      parents.unshift(label.id);
      label = label.parent === NONE ? undefined : model.symbol(label.parent);
    }
    const isInMacro =
      macro &&
      !model
        .text(file)
        .lines.slice(macro.line, this.line)
        .some((line) => /^\s*\.endm\b/i.test(line));
    const ranked: { id: number; label: string }[][] = Array.from({ length: 12 }, () => []);
    for (let id = 0; id < names.length; id++) {
      const kind: Kind = symbols.kind[id];
      if (!kinds.includes(kind) || symbols.isUnassembled[id]) continue;
      const [parent, isOwn] = [symbols.parent[id], symbols.file[id] === file];
      const depth = parent === NONE || kind === Kind.Parameter ? 0 : parents.indexOf(parent) + 1;
      const isHidden =
        kind === Kind.Parameter
          ? !isInMacro || parent !== macro.id
          : parent === NONE
            ? names[id][0] === '_' && kind <= Kind.Data && !isOwn
            : depth === 0 && !/^[^@].*@/.test(typed);
      const label = depth > 0 ? '@'.repeat(depth) + names[id] : fullNames[id];
      const rank = isHidden ? undefined : rankOf(label);
      if (rank === undefined) continue;
      const nearness =
        depth > 0 || kind === Kind.Parameter ? 0 : favoured !== undefined && kind !== favoured ? 3 : isOwn ? 1 : 2;
      ranked[rank * 4 + nearness].push({ id, label });
    }
    const labels = new Set<string>();
    for (const [order, group] of ranked.entries()) {
      for (const { id, label } of group) {
        if (labels.size >= MAX_SYMBOLS) return void (this.list.isIncomplete = true);
        if (!labels.has(label))
          this.add({ ...this.itemFor(model.symbol(id), prefix + label), sortText: `1${order % 4}${label}` });
        labels.add(label);
      }
    }
  }

  private itemFor(symbol: Symbol, label: string): CompletionItem {
    const { model, path } = this.view;
    const data: ItemData = { path, id: symbol.id, name: symbol.fullName };
    return { label, kind: EDITOR_KINDS[symbol.kind].item, detail: summaryOf(model, symbol), data };
  }

  private addPaths(directive: string, typed: string): void {
    const { model, path, text } = this.view;
    const cut = Math.max(typed.lastIndexOf('/'), typed.lastIndexOf('\\')) + 1;
    const above = text.lines.slice(0, this.position.line);
    const [, incdir = ''] = /"(.*?)"/.exec(above.findLast((line) => /^\s*\.incdir\b/i.test(line)) ?? '') ?? [];
    const bases = [...model.index.searchFolders, dirname(path)];
    const folders = this.view.model.host.files.cacheFolders();
    const seen = new Set<string>();
    const offer = (name: string, kind: FileOrFolder, detail?: string): void => {
      if (name[0] === '.' || seen.has(name) || (directive === '.incdir' && kind === 'file')) return;
      seen.add(name);
      const isSource = SOURCE_EXTENSIONS.includes(extensionOf(name));
      const isLikely = kind === 'folder' || isSource === (directive === '.include' || directive === '.inc');
      const item = {
        label: kind === 'folder' ? `${name}/` : name,
        kind: kind === 'folder' ? CompletionItemKind.Folder : CompletionItemKind.File,
        sortText: `${isLikely ? 0 : 1}${name}`,
        detail,
      };
      this.add(item, typed.length - cut);
    };
    const typedFolder = typed.slice(0, cut) || '.';
    for (const base of [...bases.map((folder) => resolve(folder, incdir.replaceAll('\\', '/'))), ...bases]) {
      // The outputs of assets can be included before any build has written them, or made their folders.
      const start = partsOf(resolveWritten(base, typedFolder)).map(foldName);
      for (const parts of model.outputs.map(partsOf)) {
        if (parts.length <= start.length || start.some((part, at) => part !== foldName(parts[at]))) continue;
        if (parts.length > start.length + 1) offer(parts[start.length], 'folder');
        else offer(parts[start.length], 'file', 'Made by an asset in mode4.json');
      }
      const folder = folders.find(base, typedFolder, 'folder');
      for (const kind of ['folder', 'file'] as const) {
        for (const entry of folder === undefined ? [] : folders.list(folder, kind).slice(0, 2000))
          if (!folders.isSame(entry, path)) offer(basename(entry), kind);
      }
    }
  }
}

const partsOf = (path: string): string[] => path.split(/[\\/]/).filter((part) => part !== '');

/** Stored in an item, so that its comment is read only when the item is resolved. */
export interface ItemData {
  path: string;
  id: number;
  name: string;
}

export function completions(view: View, position: Position): CompletionList | null {
  const context = contextAt(view.text, position);
  if (!context) return null;
  const completer = new Completer(view, position, context);
  completer.complete();
  return completer.list;
}

export function resolveCompletion({ model }: View, item: CompletionItem): CompletionItem {
  const { id, name } = item.data as ItemData;
  const symbol = model.index.fullNames[id] === name ? model.symbol(id) : model.named(name);
  return symbol ? { ...item, documentation: markdown(commentOf(model, symbol)) } : item;
}
