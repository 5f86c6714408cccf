import { listOf } from '../base/format';
import { CONTROLLERS, MAPPERS, MODELS, REGIONS, type ConsoleOptions } from '../core/config';

const CHOICES = { model: MODELS, region: REGIONS, mapper: MAPPERS, controller: CONTROLLERS };
const SWITCHES = ['japanese', 'fm'];

export const CONSOLE_OPTION_KEYS = [...Object.keys(CHOICES), ...SWITCHES];

/** Picks the console options out of an untrusted object. Other keys are left alone, and faulty ones are left out. */
export function readConsoleOptions(source: Record<string, unknown>): {
  options: ConsoleOptions;
  faults: { key: string; message: string }[];
} {
  const options: Record<string, unknown> = {};
  const faults: { key: string; message: string }[] = [];
  const refuse = (key: string, allowed: readonly string[]): void => {
    const given = JSON.stringify(source[key]).slice(0, 40);
    faults.push({ key, message: `"${key}" cannot be ${given}. Use ${listOf(allowed, 'or')}.` });
  };

  for (const [key, allowed] of Object.entries<readonly string[]>(CHOICES)) {
    const value = source[key];
    if (value === undefined) continue;
    const choice = typeof value === 'string' ? value.trim().toLowerCase() : '';
    if (allowed.includes(choice)) options[key] = choice;
    else
      refuse(
        key,
        allowed.map((name) => `"${name}"`),
      );
  }
  for (const key of SWITCHES) {
    if (typeof source[key] === 'boolean') options[key] = source[key];
    else if (source[key] !== undefined) refuse(key, ['true', 'false']);
  }
  return { options, faults };
}

/** Later choices win, but one that is present and undefined is no choice. */
export function mergeConsoleOptions(...layers: (ConsoleOptions | undefined)[]): ConsoleOptions {
  return Object.fromEntries(layers.flatMap((layer) => Object.entries(layer ?? {})).filter(([, v]) => v !== undefined));
}
