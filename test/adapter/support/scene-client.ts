import { Inspector } from '../../../src/views/inspection/inspector';
import { debug, type Client } from './client';
import { scene, SCENE_FILES } from './scene';

export async function runToFrame(client: Client, frame: number, command = 'continue') {
  await client.breakAt({ at: 'again', condition: `frame >= ${frame}` });
  await client.go(command);
  await client.breakAt();
}

/** The scene, stopped in the vertical blanking that starts `frame`. */
export async function sceneAt(frame: number, more = '', args: object = {}) {
  const client = await debug(scene(more), args, SCENE_FILES);
  await runToFrame(client, frame, 'configurationDone');
  return { client, inspector: new Inspector(client.session.game) };
}
