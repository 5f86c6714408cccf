// Runs the built command in a thread that lasts. Most of a short command's time is Node starting and compiling it.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { MessageChannel, receiveMessageOnPort, SHARE_ENV, Worker } from 'node:worker_threads';
import { commandsThatUse, TIME_LIMIT_MS, type Ending } from './own-process';

export { CLI } from './own-process';

function startThread() {
  const { port1: answers, port2 } = new MessageChannel();
  const answered = new Int32Array(new SharedArrayBuffer(4));
  const options = { workerData: { answers: port2, answered }, transferList: [port2], env: SHARE_ENV, execArgv: [] };
  const worker = new Worker(join(__dirname, 'command-thread.cjs'), options);
  worker.unref();
  return { worker, answers, answered };
}

let thread: ReturnType<typeof startThread> | undefined;

function runInThread(args: string[], cwd: string, env: Record<string, string> = {}): Ending {
  const { worker, answers, answered } = (thread ??= startThread());
  // The thread shares this one's current folder and environment.
  const [folderBefore, envBefore] = [process.cwd(), { ...process.env }];
  process.chdir(cwd);
  Object.assign(process.env, env);
  try {
    Atomics.store(answered, 0, 0);
    worker.postMessage(args);
    Atomics.wait(answered, 0, 0, TIME_LIMIT_MS);
  } finally {
    process.chdir(folderBefore);
    for (const name of Object.keys(env)) {
      if (name in envBefore) process.env[name] = envBefore[name];
      else delete process.env[name];
    }
  }
  const answer = receiveMessageOnPort(answers);
  if (answer) return answer.message;
  void worker.terminate();
  thread = undefined;
  assert.fail(`mode4 ${args.join(' ')} did not end.`);
}

export const { mode4, succeed } = commandsThatUse(runInThread);
