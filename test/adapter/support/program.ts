/**
 * A 64 KB cartridge around `source`, which starts at `main` with a stack. If it has the label `irq`, that is the
 * interrupt handler. `FRAME_INTERRUPTS` switches those on, and `VDP` sends a command word.
 */
export function program(source: string) {
  return `.memorymap
  defaultslot 0
  slotsize $4000
  slot 0 $0000
  slot 1 $4000
  slot 2 $8000
  slotsize $2000
  slot 3 $C000
.endme
.rombankmap
  bankstotal 4
  banksize $4000
  banks 4
.endro
.smstag
.macro VDP
  ld a,\\1 & $FF
  out ($BF),a
  ld a,\\1 >> 8
  out ($BF),a
.endm
.macro FRAME_INTERRUPTS
  VDP $8004
  VDP $81E0
  in a,($BF)
  ei
.endm
.bank 0 slot 0
.org 0
boot:
  di ;@boot
  im 1
  ld sp,$DFF0
  jp main
.org $38
  ${/^irq:/m.test(source) ? 'jp irq ;@vector' : 'ret'}
.org $66
  retn ;@nmi
.org $100
main:
${source}
`;
}

export function linesOf(text: string) {
  return text.split('\n').flatMap((line, index) => {
    const mark = /;@(\S+)/.exec(line)?.[1];
    return mark ? [[mark, index + 1] as const] : [];
  });
}

/** Counts frames in `ticks`, and follows the pad in `pad`. */
export const TICKING = `
  ld hl,0
  ld (ticks),hl
  FRAME_INTERRUPTS
loop:
  halt ;@halt
  in a,($DC) ;@read
  ld (pad),a
  ld hl,(ticks)
  inc hl
  ld (ticks),hl ;@tick
  jr loop ;@again
irq:
  push af ;@irq
  in a,($BF)
  pop af
  ei
  ret ;@reti
.ramsection "state" slot 3
  ticks dw
  pad db
.ends`;
