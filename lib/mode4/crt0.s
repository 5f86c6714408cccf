; Start-up code for a program in C that has none of its own, for SDCC's assembler. crt0.h declares what it offers.

	.module	crt0
	.globl	_main

VDP_STATUS = 0xbf
MAPPER_CONTROL = 0xfffc
MAPPER_SLOT_1 = 0xfffe
STACK_TOP = 0xdff0

	.area	_HEADER (ABS)
	.org	0
	di
	im	1
	ld	sp,#STACK_TOP
	jp	start

	.org	0x38
	jp	interrupt

	.org	0x66
	push	af
	ld	a,#1
	ld	(_pause_pressed),a
	pop	af
	retn

; The linker lays out the areas in the order in which it meets them.
	.area	_CODE
	.area	_HOME
	.area	_INITIALIZER
	.area	_GSINIT
	.area	_GSFINAL
	.area	_DATA
	.area	_INITIALIZED
	.area	_BSEG
	.area	_BSS
	.area	_HEAP

	.area	_DATA
_frame_count::		.ds	1
_pause_pressed::	.ds	1
_vdp_status::		.ds	1
_interrupt_handler::	.ds	2

	.area	_CODE
start:
	ld	hl,#0			; No cartridge RAM, and bank 0 in slot 0.
	ld	(MAPPER_CONTROL),hl
	ld	hl,#0x0201		; Banks 1 and 2 in slots 1 and 2.
	ld	(MAPPER_SLOT_1),hl

	ld	hl,#s__DATA		; C's variables start as zero,
	ld	de,#s__DATA + 1
	ld	bc,#l__DATA - 1
	ld	(hl),#0
	ldir
	ld	bc,#l__INITIALIZER	; or with their first values.
	ld	a,b
	or	c
	jr	z,1$
	ld	hl,#s__INITIALIZER
	ld	de,#s__INITIALIZED
	ldir
1$:	call	initialise
	ei
	call	_main
2$:	halt
	jr	2$

interrupt:
	push	af
	push	hl
	in	a,(VDP_STATUS)		; Reading it ends the interrupt.
	ld	(_vdp_status),a
	rla				; Bit 7 is set for a frame, and clear for a line.
	jr	nc,1$
	ld	hl,#_frame_count
	inc	(hl)
1$:	ld	hl,(_interrupt_handler)
	ld	a,h
	or	l
	jr	z,2$
	push	bc
	push	de
	push	iy
	call	3$
	pop	iy
	pop	de
	pop	bc
2$:	pop	hl
	pop	af
	ei
	ret
3$:	jp	(hl)

; SDCC's library calls these around a __banked function, which runs in slot 1.
get_bank::
	ld	a,(MAPPER_SLOT_1)
	ret
set_bank::
	ld	(MAPPER_SLOT_1),a
	ret

	.area	_GSINIT
initialise:

	.area	_GSFINAL
	ret
