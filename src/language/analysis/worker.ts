import { workerContext } from '../../host/node/worker-context';
import { Rpc } from '../../host/rpc';
import { Analyser } from './analyser';

const { host, port } = workerContext();
new Rpc(port, new Analyser(host));
