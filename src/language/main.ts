// The language server on standard input and output. It runs until the editor sends `exit` or disconnects.
import { join } from 'node:path';
import {
  createConnection,
  type DataCallback,
  type Disposable,
  StreamMessageReader,
  StreamMessageWriter,
} from 'vscode-languageserver/node';
import { createNodeHost } from '../host/node/node-host';
import { LanguageServer } from './server';

/** Neovim writes an empty object as `[]`, which as a message's parameters would mean that they go by position. */
class TolerantReader extends StreamMessageReader {
  override listen(callback: DataCallback): Disposable {
    return super.listen((message) => {
      const isEmptyList = 'params' in message && Array.isArray(message.params) && message.params.length === 0;
      callback(isEmptyList ? Object.assign(message, { params: {} }) : message);
    });
  }
}

const reader = new TolerantReader(process.stdin);
const connection = createConnection(reader, new StreamMessageWriter(process.stdout));
// The library does this only for a stream that it is given directly.
let isShutDown = false;
connection.onShutdown(() => void (isShutDown = true));
reader.onClose(() => process.exit(isShutDown ? 0 : 1));
new LanguageServer(createNodeHost(), connection, join(__dirname, 'language-worker.js'));
connection.listen();
