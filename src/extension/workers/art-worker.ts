import { workerContext } from '../../host/node/worker-context';
import { Rpc } from '../../host/rpc';
import { Workshop } from '../art/workshop';

const { host, port, data } = workerContext<{ image: string; workspaceFolder?: string }>();
new Rpc(port, new Workshop(host, data.image, data.workspaceFolder));
