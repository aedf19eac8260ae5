\ Colour bars that hold still: a palette change on each of 200 lines.
\ beamlock bars.asm -do bars.ssd -boot Bars
INCLUDE "stdlib/raster.asm"
INCLUDE "stdlib/delay.asm"
ORG &2000
.start
    LDA #22 : JSR &FFEE : LDA #2 : JSR &FFEE
    RASTER_START bars, 40, 96
.idle
    JMP idle
ALIGN 256
.bars
    RASTER_ENTER
    LDX #0
.line
    TXA : AND #7 : STA &FE21
    LDA #1 : STA &FE00          \ stretched
    TXA : LSR A : BCC even
    INC &70                     \ only odd lines do this
    PAD_TO line, 60
    JMP join
.even
    PAD_TO line, 63
.join
    PAD_TO line, 128 - 7
    INX : CPX #200 : BNE line
    ASSERT PERIOD(line) = 128
    RASTER_EXIT
.end
SAVE "Bars", start, end
