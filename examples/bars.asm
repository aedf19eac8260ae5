\ Colour bars that scroll, from a palette change on every scanline.
INCLUDE "stdlib/delay.asm"

oswrch = &FFEE
crtc_register = &FE00
crtc_value = &FE01
palette = &FE21
via_flags = &FE4D
scroll = &70

ORG &2000
.start
    LDA #22 : JSR oswrch : LDA #2 : JSR oswrch
    SEI
    LDA #8 : STA crtc_register : LDA #0 : STA crtc_value    \ interlace off
    LDA #10 : STA crtc_register : LDA #32 : STA crtc_value  \ cursor off
.frame
    LDA #2 : STA via_flags
.vsync
    BIT via_flags : BEQ vsync
    DELAY 29 * 128 + 72, "XYF"          \ to the border before the first line
    INC scroll
    LDY scroll
    LDX #0
.line
    LDA colours,Y : STA palette
    INY
    DELAY 128 - 5 - CYCLES(line, P%), "AF"
    DEX : BNE line
    ASSERT PERIOD(line) = 128
    JMP frame

ALIGN 256
.colours
    FOR n, 0, 255
        band = INT(3.5 + 3.49 * SIN(n * PI / 32))
        EQUB VAL(MID$("4152637", band + 1, 1)) EOR 7
    NEXT
.end

SAVE "Bars", start, end
