import { describe, it } from 'mocha';
import { program } from '../adapter/support/program';
import { breakpointRow, consoleSays, countStops, runTo, settled, stopsAt, variableRow } from './debug-support';
import { useEditor } from './support/shared-editor';

const SOURCE = program(`
  xor a
  ld (Rows+1),a
  ld b,a
  ld c,7 ; Sets C
loop:
  inc b ; Counts
  ld a,b
  and $FC
  ld (Rows+1),a
  jr loop
.ramsection "state" slot 3
  Rows dsb 3
.ends`);

describe('an element of an array', () => {
  const editor = useEditor({ files: { 'main.asm': SOURCE }, open: 'main.asm' });

  it('is watched and broken on by name, only on a change, and after a save has moved it', async () => {
    const e = editor();
    const watch = (text: RegExp) => e.page.locator('.debug-watch .monaco-list-row', { hasText: text }).waitFor();
    const continueToWrite = async () => {
      const stops = await countStops(e);
      await e.run('workbench.action.debug.continue');
      await settled(e, stops);
    };
    await runTo(e, 'main.asm', 'Counts');
    // The registers open by themselves, and push the other scopes down.
    await variableRow(e, 'AF');
    await (await variableRow(e, 'Variables')).click();
    await (await variableRow(e, 'Rows')).click();
    for (const command of ['Add to Watch', 'Break on Value Change']) {
      await (await variableRow(e, /^\s*\[1\]/)).click({ button: 'right' });
      await e.chooseFromMenu(command);
    }
    await e.toggleBreakpoint('main.asm', 'Counts');
    await breakpointRow(e, /Rows\[1\]/);
    await continueToWrite();
    await watch(/Rows\[1\].*\$04/);

    await e.filesAreWatched();
    const stops = await countStops(e);
    e.writeFile('main.asm', SOURCE.replace('  Rows dsb', '  Lives db\n  Rows dsb'));
    await settled(e, stops);
    await continueToWrite();
    await watch(/Rows\[1\].*\$08/);

    await consoleSays(e, 'Lives == 2', /Warning.*write @Lives/);
    await e.screenshot('watch-warning');
    await (await variableRow(e, /^\s*BC\s*=/)).click({ button: 'right' });
    await e.chooseFromMenu('Go to Last Write');
    await stopsAt(e, 'main.asm', 'Counts');
  });
});
