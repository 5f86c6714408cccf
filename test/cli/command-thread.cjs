// Runs one command line of the built bundle for each message, and answers with what a process would have left.
const fs = require('node:fs');
const { join } = require('node:path');
const { parentPort, workerData } = require('node:worker_threads');

const { answers, answered } = workerData;
let written;
let crash;

const { writeSync } = fs;
fs.writeSync = (descriptor, bytes, ...rest) => {
  if (descriptor !== 1 && descriptor !== 2) return writeSync(descriptor, bytes, ...rest);
  written[descriptor].push(Buffer.from(bytes));
  return bytes.length;
};
process.on('uncaughtException', (error) => (crash = error));

parentPort.on('message', (args) => {
  written = { 1: [], 2: [] };
  crash = undefined;
  process.exitCode = 0;
  process.argv = [process.execPath, 'mode4', ...args];
  // As a process does, the command ends only when nothing of it is left running.
  parentPort.unref();
  process.once('beforeExit', answer);
  void require(join(__dirname, '../../dist/commands.js')).cli().main();
});

function answer() {
  parentPort.ref();
  const [stdout, stderr] = [1, 2].map((descriptor) => Buffer.concat(written[descriptor]).toString());
  answers.postMessage({ status: crash ? 1 : process.exitCode, stdout, stderr: stderr + (crash?.stack ?? '') });
  Atomics.store(answered, 0, 1);
  Atomics.notify(answered, 0);
}
