; A 64 KB cartridge with Sega's mapper: four banks of 16 KB.

.memorymap
    defaultslot 0
    slot 0 $0000 size $4000     ; Always bank 0.
    slot 1 $4000 size $4000     ; Not used.
    slot 2 $8000 size $4000     ; Whichever bank was paged in last.
    slot 3 $c000 size $2000     ; RAM.
.endme

.rombankmap
    bankstotal 4
    banksize $4000
    banks 4
.endro

.smstag                         ; The header and checksum that a console looks for.
