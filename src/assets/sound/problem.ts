import { UserError } from '../../base/errors';

export const badSound = (message: string, remedy: string): UserError =>
  new UserError(message, { code: 'bad-sound', remedy });
