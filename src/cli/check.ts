import { formatDiagnostic } from '../base/diagnostic';
import { sizeText } from '../base/format';
import type { Model, Region } from '../core/config';
import type { Host } from '../host/host';
import { ProgramLoader } from '../project/loader';
import { checkRelease } from '../testing/release-check/release-check';
import { cellText, coverageText, verdictText, type CheckReport } from '../testing/release-check/report';
import { requestFor, type SourceFlags } from './flags';
import { ExitStatus, print, printError, report, shown, showToolOutput } from './terminal';

export interface CheckFlags extends SourceFlags {
  model?: Model[];
  region?: Region[];
  seeds?: number;
  json?: boolean;
}

export async function check(host: Host, program: string, flags: CheckFlags): Promise<void> {
  const request = requestFor(program, flags);
  const result = await checkRelease(new ProgramLoader(host), request, {
    models: flags.model,
    regions: flags.region,
    seeds: flags.seeds,
    control: showToolOutput,
    onProgress: process.stderr.isTTY ? (text) => printError(`Checking ${text}\n`) : undefined,
  });
  report(host, result.warnings);
  if (!result.passed) process.exitCode = ExitStatus.Fault;
  // A program that does not build has only its errors to show.
  if (!result.cartridge)
    report(
      host,
      result.failures.map(({ diagnostic }) => diagnostic),
    );
  if (flags.json) print(`${JSON.stringify(result)}\n`);
  else if (result.cartridge) print(asText(host, result));
}

function tableOf({ cartridge, consoles, rows }: CheckReport): string[] {
  const table = [
    ['', ...consoles],
    ...rows.map(({ title, cells }) => [title.replace(/\n/g, ' '), ...consoles.map((name) => cellText(cells[name]))]),
  ];
  const widths = table[0].map((_, column) => Math.max(...table.map((row) => row[column].length)));
  return [
    `${cartridge!.name}, ${sizeText(cartridge!.size)}. Header, checksum and size: ${cellText(cartridge!.failures)}`,
    '',
    ...table.map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column]))
        .join('  ')
        .trimEnd(),
    ),
  ];
}

function asText(host: Host, result: CheckReport): string {
  const failures = result.failures.flatMap(({ diagnostic, consoles, launch }, index) => [
    '',
    `Failure ${index + 1}${consoles.length > 0 ? `, on ${consoles.join(', ')}` : ''}:`,
    formatDiagnostic(diagnostic, (path) => shown(host, path)),
    ...(launch
      ? [
          `To debug it, launch ${JSON.stringify({ type: 'sms', request: 'launch', name: `Failure ${index + 1}`, ...launch })}`,
        ]
      : []),
  ]);
  return [...tableOf(result), ...failures, '', ...result.notes, coverageText(result), verdictText(result), ''].join(
    '\n',
  );
}
