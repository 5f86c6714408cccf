import { hex } from '../../base/format';
import type { Machine } from '../../core/machine';
import type { DebugInfo } from '../../symbols/debug-info';
import type { AnalysedRun } from '../analysis/analysed-run';
import type { CheckOptions, Findings } from './findings';

/** What every check works with. */
export interface CheckContext {
  run: AnalysedRun;
  machine: Machine;
  info: DebugInfo;
  findings: Findings;
  options: CheckOptions;
}

/** `Score+1 ($C011)`, or the bare address. */
export function nameAddress({ machine, info }: CheckContext, address: number): string {
  const { space, offset } = machine.locate(address);
  const name = space === 'bios' || space === 'none' ? undefined : info.describe(space, offset);
  return name ? `${name} (${hex(address, 4)})` : hex(address, 4);
}
