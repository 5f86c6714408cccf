import { CommanderError } from 'commander';
import { createNodeHost } from '../host/node/node-host';
import { commandLine } from './command-line';
import { currentFolder, ExitStatus, printError } from './terminal';

async function main(): Promise<void> {
  try {
    await commandLine(createNodeHost()).parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? ExitStatus.Fine : ExitStatus.WrongCall;
    } else if (currentFolder() === undefined) {
      printError('mode4: error: The current folder no longer exists. Change to one that does.\n');
      process.exitCode = ExitStatus.WrongCall;
    } else {
      const cause = error instanceof Error ? error.message : String(error);
      printError(
        `mode4: error: Internal error in Mode 4 (${cause}). Please report this, with the program that causes it.\n`,
      );
      process.exitCode = ExitStatus.Fault;
    }
  }
}

void main();
