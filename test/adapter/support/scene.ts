/**
 * A picture drawn as games draw theirs. Cell 1,1 shows tile 1 in colour 1. Nine sprites of tile 2 stand in a row from
 * 100,50, by way of a RAM buffer. From line 97 or so on, X scroll is 16 and colour 0 is white. `more` runs at the start.
 */
export function scene(more = '') {
  return `
  VDP $82FF
  VDP $85FF
  VDP $86FB
  VDP $8700
  VDP $8A60
  VDP $C000
  ld hl,colours
  ld b,32
  call copy ;@copy-colours
  VDP $4020
  ld hl,tiles
  ld b,64
  call copy ;@copy-tiles
  VDP $7842
  ld a,1 ;@constant
  out ($BE),a
  xor a
  out ($BE),a ;@name
  ld hl,actors
  ld de,buffer
  ld bc,28
  ldir ;@to-buffer
${more}
  VDP $8016
  VDP $81E0
  in a,($BF)
  ei
loop:
  halt
  ld hl,(ticks)
  inc hl
  ld (ticks),hl
  jr loop ;@again
copy:
  ld c,$BE
  otir ;@otir
  ret
irq:
  push af
  exx
  in a,($BF)
  or a
  jp p,split
  VDP $7F00
  ld hl,buffer
  ld b,10
  call copy ;@copy-ys
  VDP $7F80
  ld b,18
  call copy ;@copy-xs
  VDP $8800
  VDP $C000
  xor a
  out ($BE),a ;@black
  jr done
split:
  VDP $8810 ;@scroll
  VDP $C000
  ld a,$3F
  out ($BE),a ;@white
  ld a,2
  ld ($FFFF),a ;@page2
  inc a
  ld ($FFFF),a ;@page3
done:
  exx
  pop af
  ei
  ret
colours:
  .db $00
  .db $03 ;@red
  .dsb 15, $00
  .dsb 15, $0C ;@green
tiles:
  .incbin "tile.bin" ;@tile1
  .dsw 16, $FF00 ;@tile2
actors:
  .dsb 9, 49 ;@ys
  .db $D0
  .db 100,2, 108,2, 116,2, 124,2, 132,2, 140,2, 148,2, 156,2, 164,2 ;@xs
.ramsection "state" slot 3
  ticks dw
  buffer dsb 28
  scratch dsb 32
.ends`;
}

export const SCENE_FILES = { 'tile.bin': Uint8Array.from({ length: 32 }, (_, at) => (at % 4 === 0 ? 0xff : 0)) };
