import { type FromScreen, ToScreenSchema, type ToScreen } from '../../src/views/screen-messages';
import { connect } from '../common/host';

export type Settings = Extract<ToScreen, { kind: 'settings' }>;

export const host = connect<ToScreen, FromScreen>(ToScreenSchema);
