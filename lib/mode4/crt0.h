// What Mode 4's start-up code, crt0.s, offers to a program in C.
#pragma once

// Goes up by one at each frame interrupt.
extern volatile unsigned char frame_count;

// Set when the Pause button is pressed. Clear it yourself.
extern volatile unsigned char pause_pressed;

// The VDP's status, as the last interrupt read it.
extern volatile unsigned char vdp_status;

// If it is set, each frame or line interrupt calls it. It is an ordinary function.
extern void (*volatile interrupt_handler)(void);

// Puts a bank of the ROM in slot 2, where assets and constants of that bank are then read.
#define map_bank(bank) (*(volatile unsigned char *)0xFFFF = (bank))
