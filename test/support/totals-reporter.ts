import Mocha from 'mocha';
import { writeFileSync } from 'node:fs';

/** Mocha's usual report. It also writes the totals to the file in MODE4_TEST_TOTALS, for `npm test` to add up. */
class TotalsReporter extends Mocha.reporters.Spec {
  constructor(runner: Mocha.Runner, options: Mocha.MochaOptions) {
    super(runner, options);
    const failed: string[] = [];
    const retried: string[] = [];
    runner.on('fail', (test) => failed.push(test.fullTitle()));
    runner.on('retry', (test, error) => {
      retried.push(test.fullTitle());
      console.log(`    ! failed, so tried again: ${test.title}\n${error.stack}`);
    });
    const file = process.env.MODE4_TEST_TOTALS;
    runner.once('end', () => {
      const { passes, pending } = runner.stats!;
      if (file) writeFileSync(file, JSON.stringify({ passes, pending, failed, retried }));
    });
  }
}

export = TotalsReporter;
