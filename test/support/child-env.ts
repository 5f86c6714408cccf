/**
 * The environment for a Node that a test starts. With NODE_EXTRA_CA_CERTS, Node parses every certificate as it starts,
 * which takes longer than most commands do, and these processes use no network.
 */
export const childEnv = (more: NodeJS.ProcessEnv = {}) => ({ ...process.env, NODE_EXTRA_CA_CERTS: undefined, ...more });
