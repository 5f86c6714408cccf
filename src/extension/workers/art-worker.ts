import { workerContext } from '../../host/node/worker-context';
import { Rpc } from '../../host/rpc';
import type { ArtKind } from '../../views/art-messages';
import { ArtPreviewService } from '../art/art-preview-service';

const { host, port, data } = workerContext<{
  kind: ArtKind;
  source: string;
  workspaceFolder?: string;
  target?: string;
}>();
new Rpc(port, new ArtPreviewService(host, data.kind, data.source, data.workspaceFolder, data.target));
