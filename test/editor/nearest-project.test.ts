import { describe, it } from 'mocha';
import { program } from '../adapter/support/program';
import { stopsAt } from './debug-support';
import { endSession } from './screen-support';
import { useEditor } from './support/shared-editor';

describe('F5 in a project inside another', () => {
  const project = (folder: string) => ({
    [`${folder}mode4.json`]: '{ "entry": "main.asm" }',
    [`${folder}main.asm`]: program('.include "part.inc"'),
    [`${folder}notes.txt`]: 'Notes',
  });
  const editor = useEditor({
    files: {
      ...project(''),
      ...project('inner/'),
      'part.inc': '  ld b,b ; outer\n- jr -\n',
      'inner/part.inc': '  nop\n  nop\n  ld b,b ; inner\n- jr -\n',
      '.vscode/launch.json': '{ "configurations": [{ "type": "sms", "request": "launch", "name": "Play" }] }',
    },
  });

  it("plays the active file's own project, whichever ran last", async () => {
    const e = editor();
    for (const [active, file, text] of [
      ['inner/notes.txt', 'inner/part.inc', '; inner'],
      ['notes.txt', 'part.inc', '; outer'],
    ]) {
      await e.openFile(active);
      await e.page.keyboard.press('F5');
      await stopsAt(e, file, text);
      await endSession(e);
    }
  });
});
