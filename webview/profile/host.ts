import { ToProfileViewSchema, type FromProfileView, type ToProfileView } from '../../src/views/profile-messages';
import { connect } from '../common/host';

export const host = connect<ToProfileView, FromProfileView>(ToProfileViewSchema);

export function openRoutine({ file, line }: { file?: string; line?: number } = {}): void {
  if (file !== undefined && line !== undefined) host.send({ kind: 'open', file, line });
}
