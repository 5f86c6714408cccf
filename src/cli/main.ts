import { CommanderError } from 'commander';
import { createNodeHost } from '../host/node/node-host';
import { commandLine } from './command-line';
import { currentFolder, ExitStatus, fail } from './terminal';

export async function main(): Promise<void> {
  try {
    await commandLine(createNodeHost()).parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? ExitStatus.Success : ExitStatus.UsageError;
    } else if (currentFolder() === undefined) {
      fail(ExitStatus.UsageError, 'The current folder no longer exists. Change to one that does.');
    } else {
      const cause = error instanceof Error ? error.message : String(error);
      fail(
        ExitStatus.Fault,
        `Internal error in Mode 4 (${cause}). Please report this, with the program that causes it.`,
      );
    }
  }
}
