; Raster bars that scroll up the whole width of a CPC's screen.
;     beamlock bars.asm -do bars.dsk        and then RUN"BARS
MACHINE "cpc"
INCLUDE "stdlib/cpc_raster.asm"

GATE_ARRAY equ #7F00
BORDER     equ #10
BLACK      equ #54
TOP        equ 72           ; the first displayed line, counted from vsync
LINES      equ 200

        org #4000
start:  RASTER_LOCK
        ld de,0             ; D is the paper's pen, and E how far the bars have moved
        WAIT_BEAM TOP - 1, 29

frame:  ld h,HI(colours) : ld l,e
        ld ixl,LINES
        ld bc,GATE_ARRAY + BORDER
line:   ld a,(hl) : inc l
        out (c),c
        out (c),a           ; the border changes out of sight, in the flyback
        out (c),d
        out (c),a
        PAD_LOOP line, 64
        dec ixl : jr nz,line

        ld a,BLACK : nop : nop
        out (c),c : out (c),a
        out (c),d : out (c),a
        inc e
        PAD_LOOP frame, 312 * 64, "ABCF"
        jp frame

        ALIGN 256
colours:
        FOR bar, 1, 8
            db #54,#5C,#4C,#4C,#4E,#4E,#4A,#4B,#4B,#4A,#4E,#4E,#4C,#4C,#5C,#54
            db #54,#44,#55,#55,#57,#57,#53,#4B,#4B,#53,#57,#57,#55,#55,#44,#54
        NEXT

        SAVE "BARS.BIN", start, $
