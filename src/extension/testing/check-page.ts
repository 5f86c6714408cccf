import { formatDiagnostic, fullText, type Diagnostic } from '../../base/diagnostic';
import { escapeHtml, sizeText } from '../../base/format';
import { cellText, coverageText, verdictText, type CheckReport } from '../../testing/release-check/report';

export const FAILURE_COMMAND = 'mode4.openCheckFailure';

const STYLE = `
body { max-width: 60em; padding: 0 20px 20px; line-height: 1.5; overflow-wrap: anywhere; }
h1 { font-size: 1.4em; font-weight: 600; }
h2 { font-size: 1em; margin: 1.5em 0 0; }
p { margin: 0.5em 0; }
a { text-decoration: none; }
a:hover, .vscode-high-contrast a { text-decoration: underline; }
.table { overflow-x: auto; margin: 1em 0; }
table { border-collapse: collapse; white-space: nowrap; }
th, td { padding: 4px 16px 4px 0; text-align: left; border-bottom: 1px solid var(--vscode-panel-border); }
tbody th { font-weight: normal; }
.ok { color: var(--vscode-charts-green); }
.failed { color: var(--vscode-errorForeground); font-weight: 600; }
.note { color: var(--vscode-descriptionForeground); }`;

const link = (text: string, ...args: unknown[]): string =>
  `<a href="command:${FAILURE_COMMAND}?${encodeURIComponent(JSON.stringify(args))}">${escapeHtml(text)}</a>`;

const result = (failures: number[] | undefined): string =>
  `<span class="${!failures ? 'note' : failures.length > 0 ? 'failed' : 'ok'}">${cellText(failures)}</span>`;

/** The report as a page without scripts. Its links call `FAILURE_COMMAND` with an action and a failure's index. */
export function checkPage(report: CheckReport, shorten: (path: string) => string): string {
  const { cartridge, consoles, rows } = report;
  const note = (text: string): string => `<p class="note">${escapeHtml(text)}</p>`;
  const placeOf = ({ span }: Pick<Diagnostic, 'span'>): string => `${shorten(span.file)}:${span.line}`;
  const table = rows.map(
    ({ title, cells }) =>
      `<tr><th scope="row">${escapeHtml(title)}</th>${consoles.map((name) => `<td>${result(cells[name])}</td>`).join('')}</tr>`,
  );
  const failures = report.failures.flatMap(({ diagnostic, consoles, launch }, index) => [
    `<h2>Failure ${index + 1}${consoles.length > 0 ? `, on ${consoles.join(', ')}` : ''}</h2>`,
    `<p>${escapeHtml(fullText(diagnostic))}</p>`,
    ...(diagnostic.notes ?? []).map((each) => note(`${placeOf(each)}: ${each.message}`)),
    `<p>${link(placeOf(diagnostic), 'source', index)}${launch ? ` · ${link('Debug', 'debug', index)}` : ''}</p>`,
  ]);
  return [
    '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">',
    `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">`,
    `<style>${STYLE}</style></head><body><h1>${escapeHtml(verdictText(report))}</h1>`,
    ...(cartridge
      ? [
          `<p>${escapeHtml(cartridge.name)}, ${sizeText(cartridge.size)}. Header, checksum and size: ${result(cartridge.failures)}</p>`,
          `<div class="table"><table><thead><tr><td></td>${consoles.map((name) => `<th scope="col">${name}</th>`).join('')}</tr></thead>`,
          `<tbody>${table.join('')}</tbody></table></div><p>${escapeHtml(coverageText(report))}</p>`,
        ]
      : []),
    ...report.notes.map(note),
    ...report.warnings.map((each) => note(formatDiagnostic(each, shorten))),
    ...failures,
    '</body></html>',
  ].join('\n');
}
