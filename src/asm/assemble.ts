import type { Diagnostic, Span } from '../base/diagnostic';
import { UserError } from '../base/errors';
import { fileNameOf } from '../base/paths';
import { assembleUnit } from './assembling/assemble-unit';
import { Build } from './assembling/build';
import { folderOf, normalisePath } from './assembling/files';
import type { Unit } from './assembling/unit';
import { link, type Linked } from './linking/link';
import { emptyLinkFile, failAt, isLinkFile, type LinkEntry, type LinkFile, parseLinkFile } from './linking/link-file';
import { definitionsOf, emissionsOf, labelsOf, lineMapOf, marksOf, symbolTableOf } from './output/debug-data';
import { romFileOf } from './output/rom-file';
import { foreignDialect } from './reporting/dialects';
import { LimitError, spanOf, StatementError, wholeFile } from './reporting/reporter';
import type { AssemblyRequest } from './request';
import type { Assembly } from './result';
import type { Source } from './syntax/source';
import { readable } from './syntax/source-text';

function loadRoot(build: Build, path: string, site: Span): Source {
  const source = build.files.source(path);
  if (!(source instanceof UserError)) return source;
  build.hasMissingSource = true;
  const message = `Cannot assemble "${fileNameOf(path)}": ${source.reason}.`;
  throw new StatementError({ code: 'unreadable-file', message, remedy: 'Give a source file or a link file.', site });
}

function assembleListed(build: Build, { name: written, span }: LinkEntry, isLibrary: boolean): Unit {
  const { request } = build;
  const name = normalisePath(written);
  const folders = [
    ...(isLibrary ? (request.libraryDirs ?? []) : []),
    request.workingDirectory,
    folderOf(request.entry),
  ];
  build.countSteps(5000);
  let path: string | undefined;
  for (const folder of folders) path ??= request.files.findSource(folder, name);
  if (path === undefined) {
    build.hasMissingSource = true;
    failAt(
      span,
      `Cannot find the source of '${name}'.`,
      `Mode 4 assembles it from '${name.replace(/\.\w+$/, '')}.asm' or the like.`,
    );
  }
  return assembleUnit(build, loadRoot(build, path, span), isLibrary, request.objectOptions?.(path, name));
}

function assembleAndLink(build: Build): { linked: Linked; rom: Uint8Array } {
  const { entry } = build.request;
  const bytes = build.files.bytes(entry);
  const units: Unit[] = [];
  const libraries = new Map<Unit, LinkEntry>();
  let file: LinkFile = emptyLinkFile();
  if (bytes instanceof UserError || !isLinkFile(bytes)) {
    build.reporter.attempt(() => units.push(assembleUnit(build, loadRoot(build, entry, wholeFile(entry)), false)));
  } else {
    file = parseLinkFile(entry, bytes, build.reporter);
    for (const object of file.objects) build.reporter.attempt(() => units.push(assembleListed(build, object, false)));
    for (const library of file.libraries)
      build.reporter.attempt(() => libraries.set(assembleListed(build, library, true), library));
  }
  const linked = link(build, [...units, ...libraries.keys()], libraries, file);
  return { linked, rom: romFileOf(build, linked) };
}

/** In source order. A file in another dialect gets a single diagnostic, in place of all the others. */
function diagnosticsOf({ reporter, files }: Build): Diagnostic[] {
  const { diagnostics } = reporter;
  const withErrors = new Set(diagnostics.filter(({ severity }) => severity === 'error').map(({ span }) => span.file));
  for (const [path, source] of files.sources) {
    const foreign = withErrors.has(path) ? foreignDialect(source) : undefined;
    if (foreign) return [foreign];
  }
  const { paths } = files;
  const order = new Map(paths.map((path, index) => [path, index]));
  const rank = ({ span, code }: Diagnostic): number =>
    code === 'too-many-errors' ? paths.length : (order.get(span.file) ?? -1);
  return diagnostics.toSorted(
    (a, b) => rank(a) - rank(b) || a.span.line - b.span.line || a.span.column - b.span.column,
  );
}

/** Assembles and links a program. Errors are returned as diagnostics, together with whatever could be built. */
export function assemble(request: AssemblyRequest): Assembly {
  const build = new Build(request);
  let built: ReturnType<typeof assembleAndLink> | undefined;
  try {
    built = assembleAndLink(build);
  } catch (error) {
    if (!(error instanceof LimitError)) throw error;
    build.reporter.limitError(error);
  }
  const linked = built?.linked;
  if (build.recorder) build.recorder.linked = linked;
  if (request.testRecorder) request.testRecorder.linked = linked;
  const marks = linked ? marksOf(linked) : [];
  const portUse = [...build.gameGearPorts].find(([block]) => !block.root.isDropped)?.[1];
  const later: Partial<Pick<Assembly, 'emissions' | 'lineMap' | 'labels' | 'definitions'>> = {};
  return {
    rom: built?.rom ?? new Uint8Array(0),
    diagnostics: diagnosticsOf(build),
    // Computed on demand: they cost as much as the rest of a rebuild, and not every caller needs them.
    get emissions() {
      return (later.emissions ??= linked ? emissionsOf(linked) : []);
    },
    get lineMap() {
      return (later.lineMap ??= linked ? lineMapOf(linked) : { files: [], records: new Int32Array(0) });
    },
    get labels() {
      return (later.labels ??= linked ? labelsOf(linked) : []);
    },
    get definitions() {
      return (later.definitions ??= linked ? definitionsOf(linked) : []);
    },
    get symbolTable() {
      return linked ? symbolTableOf(linked) : { labels: [], exports: [] };
    },
    breakpoints: marks.flatMap(({ name, romOffset }) => (name === '' ? (romOffset ?? []) : [])),
    symbols: marks.filter(({ name }) => name !== ''),
    sections: linked?.sections.map((section) => ({ ...section, name: readable(section.name) })) ?? [],
    usage: linked?.image.usage() ?? [],
    ...(portUse && { gameGearPort: { port: portUse.port, span: spanOf(portUse.site) } }),
    files: build.files.paths,
    printed: readable(build.printed),
  };
}
