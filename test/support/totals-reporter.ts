import Mocha from 'mocha';
import { writeFileSync } from 'node:fs';

/** Mocha's usual report. It also writes the totals to the file in MODE4_TEST_TOTALS, for `npm test` to add up. */
class TotalsReporter extends Mocha.reporters.Spec {
  constructor(runner: Mocha.Runner, options: Mocha.MochaOptions) {
    super(runner, options);
    runner.on('retry', (test, error) => console.log(`    ! failed, so tried again: ${test.title}\n${error.message}`));
    const file = process.env.MODE4_TEST_TOTALS;
    if (file) runner.once('end', () => writeFileSync(file, JSON.stringify(runner.stats)));
  }
}

export = TotalsReporter;
