import { type FromMemoryView, ToMemoryViewSchema, type ToMemoryView } from '../../src/views/memory-messages';
import { connect } from '../common/host';

export const host = connect<ToMemoryView, FromMemoryView>(ToMemoryViewSchema);
