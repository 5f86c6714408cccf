import { UserError } from '../../base/errors';

export const badSound = (message: string, remedy: string): UserError =>
  new UserError(message, { code: 'bad-sound', remedy });

/** A time in a tune, as trackers show it: `1:05.25`. */
export function timeText(seconds: number): string {
  const hundredths = Math.round(seconds * 100);
  return `${Math.floor(hundredths / 6000)}:${((hundredths % 6000) / 100).toFixed(2).padStart(5, '0')}`;
}
