import { createRequire } from 'node:module';
import { join } from 'node:path';

/** The server is a bundle of its own, so that no other command has to load it. */
export function serveLanguage(): void {
  const script = join(__dirname, 'language-server.js');
  createRequire(script)(script);
}
