import type { ShownProfile } from '../../src/extension/analysis/profile-messages';

export const whole = (value: number): string => Math.round(value).toLocaleString('en-US');

export function percent(part: number, of: number): string {
  const share = of > 0 ? (100 * part) / of : 0;
  return share > 0 && share < 0.05 ? '<0.1%' : `${share.toFixed(1)}%`;
}

/** An instruction can straddle two frames, so this is rounded. */
export const framesIn = ({ cycles, budget }: ShownProfile): number => Math.max(1, Math.round(cycles / budget));
