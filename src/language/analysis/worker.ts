import { parentPort, workerData } from 'node:worker_threads';
import { serve } from '../../adapter/remote';
import { createNodeHost } from '../../host/node/node-host';
import { Analyser } from './analyser';
import type { AnalysisService } from './service';

const host = createNodeHost(workerData.trust);
serve<AnalysisService>(parentPort!, new Analyser(host));
