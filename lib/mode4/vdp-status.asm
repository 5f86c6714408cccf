; The VDP's status, for parts that need it. Reading it from the VDP clears it, so only the interrupt handler does that.
;
; A part of Mode 4. You may use it in any program, without credit.

.ifndef MODE4_VDP_STATUS_ASM
.define MODE4_VDP_STATUS_ASM

.include "mode4/hardware.inc"

.ramsection "Mode 4 VDP status" bank 0 slot MODE4_RAM_SLOT
    ; For the last frame. Bit 6: a line had over 8 sprites. Bit 5: two sprites touched.
    ; system.asm stores it; a frame interrupt handler of your own should too.
    VdpStatus db
.ends

.endif
