import assert from 'node:assert/strict';
import { after, before, describe, it } from 'mocha';
import { Client, MAP } from './support';

const NAMES = `.struct Enemy
health db
x db
.endst
.enum $c000
enemy instanceof Enemy
PlayerX db
PlayerY db
foo db
.ende
.struct Boss
armour db
.endst
.macro load
 ld hl,\\1
.endm
table: nop
Other:
@again: nop
Main:
`;

describe('the language server: what a quick fix means', () => {
  let client: Client;
  before(async () => void (client = await Client.start()));
  after(() => client.stop());

  /** The line as each fix leaves it, with `*` after the preferred one. */
  async function fixesOf(line: string) {
    await client.project({ 'main.asm': `${MAP}${NAMES}${line}\n` });
    const [{ range }] = await client.diagnostics('main.asm');
    const actions = await client.request('codeAction', 'main.asm', { range, context: { diagnostics: [] } });
    return actions.map(({ edit, isPreferred }: any) => {
      const [{ range, newText }] = edit.changes[client.uri('main.asm')];
      return (
        line.slice(0, range.start.character) + newText + line.slice(range.end.character) + (isPreferred ? '*' : '')
      );
    });
  }

  const cases: Record<string, string[]> = {
    ' ld a,(enemy.helth)': [' ld a,(enemy.health)*'],
    ' ld a,(enmy.health)': [' ld a,(enemy.health)*'],
    ' ld a,(ix+Enemy.helth)': [' ld a,(ix+Enemy.health)*'],
    ' ld a,(enemy.z)': [],
    ' ld a,(boss.armour)': [],
    ' ld a,_sizeof_bar': [],
    ' ld a,(PlayerZ)': [' ld a,(PlayerX)', ' ld a,(PlayerY)'],
    ' laod table': [' load table*'],
    ' CAL table': [' CALL table*'],
    ' text db 1': [' text: .db 1*'],
    ' mov a,b': [' ld a,b*'],
    ' sta $c000': [],
    ' jr @agian': [],
    haltt: ['halt', 'haltt:'],
  };
  for (const [line, fixed] of Object.entries(cases)) {
    it(`offers ${fixed.join(' or ').trim() || 'nothing'} for ${line.trim()}`, async () =>
      assert.deepEqual(await fixesOf(line), fixed));
  }
});
