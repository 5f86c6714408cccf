import { MAP } from './support';

/** A project with one of most things that the dialect has. */
export const SAMPLE = {
  'main.asm': `${MAP}.include "lib/types.inc"

.ramsection "Variables" slot 3
  score dw ; In tens.
  player instanceof Actor
  enemies instanceof Actor 3
.ends

.org 0
.section "Main" force
Boot:
  ld sp, $dff0
  far Draw
  call Update
  ld a, (player.x)
  ld hl, enemies.2.place.row
  ld de, _sizeof_Actor
  ld (ix+Actor.x), LIVES
-:
  djnz -
  jr +
  nop
+:
  jp Update@again
.ends

.section "Update" free
; Moves *everything* on.
; Changes A.
Update:
  ld hl, score
@again:
  jr nz, @again
  call _helper
  ret
_helper:
  ret
.ends

.section "Draw" free
Draw:
@again:
  jr c, @again
  jr _helper
_helper:
.ifdef DEBUG
  call Update
  ld a, LIVES
.else
  put 1, $be
.endif
  ret
Forgotten:
  ret
.ends

.section "Data" free
  named Table
  .dw Table, Draw
.dstruct Start instanceof Actor values
  x: .db LIVES
.endst
.ends
`,
  'lib/types.inc': `.define LIVES 3 ; At the start.

.struct Place
  row db
  column db
.endst

.struct Actor
  x db
  place instanceof Place
.endst

.macro far
  ld a, :\\1
  call \\1
.endm

; Writes a byte to a port.
.macro put args value, port
  ld a, value
  out (port), a
.endm

.macro named
\\1:
.endm
`,
};
