// The language server on standard input and output. It lasts until the editor says `exit` or goes away.
import { join } from 'node:path';
import { createConnection } from 'vscode-languageserver/node';
import { AnalysisThread } from './analysis/thread';
import { LanguageServer } from './server';

const connection = createConnection(process.stdin, process.stdout);
new LanguageServer(connection, new AnalysisThread(join(__dirname, 'language-worker.js')));
connection.listen();
