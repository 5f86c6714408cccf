import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { serve } from '../../adapter/remote';
import { createNodeHost } from '../../host/node/node-host';
import { Workshop } from './workshop';

const host = createNodeHost(workerData.trust);
serve<Workshop>(parentPort as MessagePort, new Workshop(host, workerData.image, workerData.workspaceFolder));
