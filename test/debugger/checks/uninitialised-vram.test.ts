import assert from 'node:assert/strict';
import { describe, it } from 'mocha';
import { SET_UP } from '../analysis-support';
import { findingsOfCase, silent, STOP, twins } from './support';

const FILL = '\nfill:\n  ld a,d\n  out ($BE),a\n  dec bc\n  ld a,b\n  or c\n  jr nz,fill\n  ret\n';
/** `command` is $4000 plus an address in VRAM, or $C000 plus one in CRAM. */
const fill = (command: string, count: string | number, value: string | number = 0) =>
  `  VDP ${command}\n  ld bc,${count}\n  ld d,${value}\n  call fill\n`;
const SCREEN = {
  colours: fill('$C000', 32) + fill('$C001', 1, 63),
  tile: fill('$4000', 32),
  map: fill('$7800', '$600'),
  sprites: fill('$7F00', 1, '$D0'),
};
/** A screen with no more written than it shows. */
const screen = (changes: Partial<typeof SCREEN> & { more?: string }) =>
  `${SET_UP}${Object.values({ ...SCREEN, ...changes }).join('')}  VDP $81C0 ;@here${STOP}${FILL}`;
const DRAWS = { draws: true, frames: 7 };

describe('uninitialised-vram', () => {
  const twin = (title: string, changes: Parameters<typeof screen>[0], says: RegExp, options = {}) =>
    twins('uninitialised-vram', title, screen(changes), says, { ...DRAWS, ...options });
  const sprite = `${fill('$7F00', 1, 50)}${fill('$7F01', 1, '$D0')}`;

  it('is one finding for a program that clears nothing', () => {
    const [finding, ...others] = findingsOfCase('uncleared-vram');
    assert.deepEqual([finding.code, finding.span.line, others], ['uninitialised-vram', 25, []]);
    assert.match(finding.message, /border.*tilemap.*sprite 0/);
  });
  twin('a map entry', { map: fill('$7800', '«$5FE|$600»') }, /column 31, row 23 \(\$3DFE\)/);
  twin('a row that scrolls in', { more: '  VDP «$8901|$8900»\n' }, /row 24/);
  twin('a row of a tile', { tile: fill('$4000', '«28|32»') }, /tile 0 \(\$0000\)/);
  twin('the border', { colours: fill('$C000', '«16|17»') }, /colour 16 \(the border\)/);
  twin('a colour', { colours: fill('$C000', 1) + fill('$C010', 1), tile: fill('$4000', 32, '«1|0»') }, /colour 15/);
  twin('a list of sprites without an end', { sprites: fill('$7F00', '«63|64»', '$E0') }, /the Y of sprite 63/);
  twin(
    "a sprite's entry",
    { sprites: sprite + fill('$7F80', '«1|2»', 0) + fill('$7F80', 1, 99) },
    /the tile of sprite 0/,
  );
  twin("a sprite's tile", { sprites: sprite + fill('$7F80', 1, 99) + fill('$7F81', 1, '«9|0»') }, /tile 9 /);
  twin(
    'a TMS mode',
    {
      colours: '',
      map: fill('$7C00', 768),
      more: `  VDP $8000\n  VDP $8400\n  VDP $8301\n${fill('$7F80', 1, '$D0')}«|${fill('$4040', 1)}»`,
    },
    /the colours of tile 0/,
    { model: 'sg1000' },
  );

  const quiet = (title: string, changes: Parameters<typeof screen>[0]) =>
    silent(`is silent on ${title}`, screen(changes), DRAWS);
  quiet('a screen that is faded out', { colours: fill('$C000', 32), tile: '', map: '', sprites: '' });
  quiet('a tile in a palette of one colour', { colours: fill('$C000', 16) + fill('$C010', 16, 3), tile: '' });
  quiet('a sprite under the blank column', { more: '  VDP $8024\n', sprites: sprite + fill('$7F80', 1) });
  silent('is silent on a display that is off', `${SET_UP}${STOP}`, DRAWS);
  silent(
    'is silent on rows in which the display is off',
    `${SET_UP}${Object.values({ ...SCREEN, map: fill('$7800', '$300') }).join('')}
-- VDP $81C0\n- in a,($7E)\n  cp 90\n  jr nz,-\n  VDP $8180\n- in a,($7E)\n  cp 200\n  jr nz,-\n  jr --${FILL}`,
    DRAWS,
  );
});
