import * as vscode from 'vscode';
import type { FileCoverage, LineCoverage } from '../../debugger/analysis/coverage-data';
import type { Host } from '../../host/host';
import { uriOf } from '../editor-paths';

const coverageCount = (counts: number[]): vscode.TestCoverageCount =>
  new vscode.TestCoverageCount(counts.filter((count) => count > 0).length, counts.length);

const wholeLine = (line: number): vscode.Range => new vscode.Range(line - 1, 0, line - 1, Number.MAX_SAFE_INTEGER);

function statementOf({ line, count, branches }: LineCoverage): vscode.StatementCoverage {
  const outcomes = branches.flatMap(({ taken, notTaken }) => [
    new vscode.BranchCoverage(taken, undefined, 'taken'),
    new vscode.BranchCoverage(notTaken, undefined, 'not taken'),
  ]);
  return new vscode.StatementCoverage(count, wholeLine(line), outcomes);
}

/** A file's totals. Its lines are made only when it is shown. */
export class CoveredFile extends vscode.FileCoverage {
  constructor(
    host: Host,
    private readonly counts: FileCoverage,
  ) {
    const { file, lines, routines } = counts;
    super(
      uriOf(host, file),
      coverageCount(lines.map(({ count }) => count)),
      coverageCount(lines.flatMap(({ branches }) => branches.flatMap(({ taken, notTaken }) => [taken, notTaken]))),
      coverageCount(routines.map(({ count }) => count)),
    );
  }

  get details(): vscode.FileCoverageDetail[] {
    const { lines, routines } = this.counts;
    const declarations = routines.map(
      ({ name, count, line }) => new vscode.DeclarationCoverage(name, count, wholeLine(line)),
    );
    return [...lines.map(statementOf), ...declarations];
  }
}
