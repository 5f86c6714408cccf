import { formatNumber } from '../../base/format';
import { Line } from '../../core/vdp/timing';
import type { Engine } from '../engine';
import type { Context } from '../expression/term';
import { localItems, staticItems } from './c-variables';
import { bankItems, registerItems } from './cpu';
import { group, type Item } from './item';
import { soundItems } from './sound';
import { definitionItems, variableItem, definitionsIn } from './variables';
import { vdpItems } from './vdp';

function timeItems({ machine, cyclesSinceLastStop, timeline }: Engine): Item[] {
  const lines = (Math.abs(cyclesSinceLastStop) / Line.Cycles).toFixed(1);
  return [
    { name: 'Cycles since last stop', value: formatNumber(cyclesSinceLastStop), type: `${lines} scanlines` },
    { name: 'Cycles', value: formatNumber(machine.cycles), type: 'since power-on', expression: 'cycles' },
    { name: 'Frame', value: formatNumber(machine.frame), expression: 'frame' },
    ...(timeline.inPast ? [{ name: 'Last frame played', value: formatNumber(timeline.present.frame) }] : []),
  ];
}

/** `context` is that of a frame of the call stack. */
export function scopesOf(engine: Engine, context: Context): Item[] {
  const { c, variables } = engine.info;
  const Variables = (): Item[] => (c ? staticItems(context) : variables.map((place) => variableItem(context, place)));
  const scopes: Record<string, () => Item[]> = {
    // VS Code opens the first.
    ...(c?.functionAt(context.near ?? -1) && { Locals: () => localItems(context), Variables }),
    Registers: () => registerItems(context),
    Variables,
    Definitions: () => definitionItems(context),
    VDP: () => vdpItems(engine.machine),
    Sound: () => soundItems(engine.machine),
    Banks: () => bankItems(context),
    Time: () => timeItems(engine),
  };
  const counts: Record<string, number | undefined> = {
    Variables: c ? undefined : variables.length,
    Definitions: definitionsIn(context).length,
  };
  return Object.entries(scopes).map(([name, items]) => ({ ...group(name, '', items), namedCount: counts[name] }));
}
