import { createNodeHost } from '../../src/host/node/node-host';

/** The real system. A test that restricts its trust must lift that again. */
export const host = createNodeHost();
