import { type FromLiveView, type ToLiveView, ToLiveViewSchema } from '../../src/views/live-messages';
import { connect } from '../common/host';

export const host = connect<ToLiveView, FromLiveView>(ToLiveViewSchema);
