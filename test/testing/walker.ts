import { program } from '../adapter/support/program';

/** A white square that goes one pixel in each frame in which Right is held. `onStep` runs then too. */
export const walker = (onStep = '', data = '') =>
  program(`
.ifndef START
  .define START 0
.endif
.enum $c100 export
  Steps db
.ende
  VDP $4020
  ld b,32
  ld a,$ff
-: out ($be),a
  djnz -
  VDP $c01f
  ld a,$3f
  out ($be),a
  VDP $7f00
  ld a,50
  out ($be),a
  ld a,$d0
  out ($be),a
  ld a,START
  ld (Steps),a
  FRAME_INTERRUPTS
loop:
  halt
  in a,($dc)
  and 8
  jr nz,+
  ld hl,Steps
  inc (hl) ;@step
  ${onStep}
+: VDP $7f80
  ld a,(Steps)
  out ($be),a
  ld a,1
  out ($be),a
  jr loop
irq:
  in a,($bf)
  ei
  ret
${data}`);
