import type { Command, Option } from 'commander';
import { MODELS, REGIONS } from '../core/config';
import type { Host } from '../host/host';
import type { TestFlags } from './test';

/** What the other commands check their arguments with. */
interface Helpers {
  path(text: string): string;
  choice(flags: string, description: string, choices: readonly string[]): Option;
  withSourceFlags(command: Command): Command;
}

export function addTestCommand(host: Host, mode4: Command, { path, choice, withSourceFlags }: Helpers): void {
  withSourceFlags(
    mode4
      .command('test')
      .description("run a program's tests")
      .argument(
        '[path...]',
        '*.test.asm and *.gameplay.json files, or folders to search (default: this one)',
        (text, paths: string[] = []) => [...paths, path(text)],
      )
      .option('--junit <file>', 'write the results as JUnit XML', path)
      .option('--coverage <file>', 'write the lines and branches that ran, as lcov', path)
      .option('--filter <text>', 'run only the tests that have this in their name or their file')
      .option('--update-screenshots', 'take each screen that is not as expected as the expected one')
      .addOption(choice('--model <model>', "the console, in place of the tests' own", MODELS))
      .addOption(choice('--region <region>', "the television standard, in place of the tests' own", REGIONS)),
  ).action(async (paths: string[], flags: TestFlags) => (await import('./test')).test(host, paths, flags));
}
