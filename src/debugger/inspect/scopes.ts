import { Line } from '../../core/vdp/timing';
import type { Engine } from '../engine';
import { formatNumber } from '../format';
import { bankItems, registerItems } from './cpu';
import { group, type Item } from './item';
import { soundItems } from './sound';
import { definitionItems, variableItems } from './variables';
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

export function scopesOf(engine: Engine): Item[] {
  const context = engine.contextAt();
  const scopes: Record<string, () => Item[]> = {
    Registers: () => registerItems(context),
    Variables: () => variableItems(context),
    Definitions: () => definitionItems(context),
    VDP: () => vdpItems(engine.machine),
    Sound: () => soundItems(engine.machine),
    Banks: () => bankItems(context),
    Time: () => timeItems(engine),
  };
  return Object.entries(scopes).map(([name, items]) => group(name, '', items));
}
