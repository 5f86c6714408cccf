import type { Machine } from '../core/machine';
import type { DebugData } from '../symbols/debug-data';
import { DebugInfo } from '../symbols/debug-info';
import { atInstruction } from './execute';
import { inlineMessage, LD_D_D, messageWarner, romHasMessages } from './messages/inline-message';
import { SdscConsole } from './messages/sdsc-console';

/**
 * For running without a debugger. Gives a function that runs one frame and prints the program's messages, and that
 * returns false once the program has suspended itself. `step` is for a caller that looks at every step.
 */
export function frameRunnerWithMessages(
  machine: Machine,
  debug: DebugData,
  print: (text: string) => void,
  step?: () => void,
  printWarning: (line: string) => void = () => {},
): () => boolean {
  let suspended = false;
  const sdsc = new SdscConsole(machine, print, () => (suspended = true));
  machine.onDebugPort = (port, value) => suspended || sdsc.write(port, value);
  if (!step && !romHasMessages(machine.memory('rom'))) {
    return () => {
      machine.runFrame();
      return !suspended;
    };
  }
  const info = new DebugInfo(debug);
  const warn = messageWarner(printWarning);
  step ??= () => void machine.step();
  return () => {
    for (const { frame } = machine; machine.frame === frame && !suspended; step()) {
      const { pc } = machine.cpu.state;
      if (machine.peek(pc) !== LD_D_D || !atInstruction(machine)) continue;
      const message = inlineMessage({ machine, info, warn, near: machine.romOffsetAt(pc) });
      if (message) print(message);
    }
    return !suspended;
  };
}
