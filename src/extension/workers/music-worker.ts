import { workerContext } from '../../host/node/worker-context';
import { Rpc } from '../../host/rpc';
import { MusicService } from '../music/music-service';

const { host, port, data } = workerContext<{ file: string; workspaceFolder?: string }>();
new Rpc(port, new MusicService(host, data.file, data.workspaceFolder));
