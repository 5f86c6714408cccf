import {
  isToProfileView,
  type FromProfileView,
  type ToProfileView,
} from '../../src/extension/analysis/profile-messages';
import { connect } from '../common/host';

export const host = connect<ToProfileView, FromProfileView>(isToProfileView);

export function openRoutine({ file, line }: { file?: string; line?: number } = {}): void {
  if (file !== undefined && line !== undefined) host.send({ kind: 'open', file, line });
}
