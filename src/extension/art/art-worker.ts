import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { serve } from '../../adapter/remote';
import { Workshop } from './workshop';

serve<Workshop>(parentPort as MessagePort, new Workshop(workerData.image, workerData.workspaceFolder));
