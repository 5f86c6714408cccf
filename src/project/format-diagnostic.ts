import { relative, sep } from 'node:path';
import type { Diagnostic, Span } from '../asm/diagnostic';
import { fileKey, isInside, realPath } from './files/identity';
import { isInsideByName } from './files/paths';

/** Spells out control characters, so that text from a user's file cannot drive the terminal. Keeps tabs and line ends. */
export function plainText(text: string): string {
  return text.replace(/[^\t\n -~\u00a0-\uffff]/g, (c) => `\\x${c.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

/** A path inside `folder` is made relative to it; any other stays absolute. */
export function shortPath(path: string, folder?: string): string {
  if (folder === undefined || !isInside(path, folder)) return path;
  return (isInsideByName(path, folder) ? relative(folder, path) : routeThroughLinks(folder, path)) || '.';
}

/** The real path's last names, as many as lie below the folder. */
function routeThroughLinks(folder: string, path: string): string {
  const depth = relative(fileKey(folder), fileKey(path)).split(sep).filter(Boolean).length;
  return depth === 0 ? '' : realPath(path).split(sep).slice(-depth).join(sep);
}

/** A hardware check's finding ends with the check's id. */
export function formatFinding(finding: Diagnostic, relativeTo?: string): string {
  return formatDiagnostic({ ...finding, remedy: `${finding.remedy} [${finding.code}]` }, relativeTo);
}

/** `file:line:column: error: message remedy`, then a line for each note. */
export function formatDiagnostic(diagnostic: Diagnostic, relativeTo?: string): string {
  const line = (span: Span, kind: string, text: string): string =>
    plainText(`${shortPath(span.file, relativeTo)}:${span.line}:${span.column}: ${kind}: ${text}`.replace(/\n/g, ' '));
  const { span, severity, message, remedy, notes = [] } = diagnostic;
  return [
    line(span, severity, remedy ? `${message} ${remedy}` : message),
    ...notes.map((note) => line(note.span, 'note', note.message)),
  ].join('\n');
}
