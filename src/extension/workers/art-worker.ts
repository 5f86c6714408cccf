import { workerContext } from '../../host/node/worker-context';
import { Rpc } from '../../host/rpc';
import { ArtPreviewService } from '../art/art-preview-service';

const { host, port, data } = workerContext<{ image: string; workspaceFolder?: string }>();
new Rpc(port, new ArtPreviewService(host, data.image, data.workspaceFolder));
