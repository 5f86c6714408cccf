import { parentPort } from 'node:worker_threads';
import { serve } from '../../adapter/remote';
import { Analyser } from './analyser';
import type { AnalysisService } from './service';

serve<AnalysisService>(parentPort!, new Analyser());
