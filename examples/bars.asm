\ Colour bars that hold still: a palette change on each of 200 lines.
\ beamlock bars.asm -do bars.ssd -boot Bars
INCLUDE "stdlib/raster.asm"
INCLUDE "stdlib/hardware.asm"
ORG &2000
.start
    DISPLAY_MODE 2
    RASTER_START bars, DISPLAY_LINE(8), 96
.idle
    JMP idle
ALIGN 256
.bars
    RASTER_ENTER
    LDX #0
.line
    TXA : AND #7 : STA ULA_PALETTE
    LDA #1 : STA CRTC_ADDRESS   \ stretched
    TXA : LSR A : BCC even
    INC &70                     \ only odd lines do this
    PAD_TO line, 60
    JMP join
.even
    PAD_TO line, 63
.join
    PAD_LOOP line, 128
    INX : CPX #200 : BNE line
    RASTER_EXIT
.end
SAVE "Bars", start, end, HOST_ADDRESS(start), HOST_ADDRESS(start)
