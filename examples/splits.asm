\ Ten colour changes in the middle of every line, standing as straight vertical edges.
\ beamlock splits.asm -do splits.ssd -boot Splits
INCLUDE "stdlib/raster.asm"
INCLUDE "stdlib/hardware.asm"

scroll = &70
columns = 10

ORG &1900
.start
    DISPLAY_MODE 2
    LDA #CRTC_CURSOR_START : STA CRTC_ADDRESS : LDA #32 : STA CRTC_DATA
    RASTER_START frame, DISPLAY_LINE(-1), 90
.idle
    JMP idle

.frame
    RASTER_ENTER
    INC scroll : LDY scroll
    LDX #0
    FITPAGE
    WAIT_BEAM DISPLAY_LINE(-1), 119     \ the first write lands as the display starts
.line
    FOR column, 0, columns - 1
        LDA colours + column * 256,Y : STA ULA_PALETTE
    NEXT
    INY
    PAD_LOOP line, 128, "AF"
    DEX : BNE line
    ENDPAGE
    RASTER_EXIT

\ A table for each column. Lines that alternate between two colours make the shades between them.
ALIGN 256
.colours
    FOR column, 0, columns - 1
        FOR y, 0, 255
            turn = 2 * PI * y / 256
            height = 3.5 + 2.2 * SIN(turn + column / 2) + 1.3 * SIN(2 * turn - column * 0.7)
            shade = INT(height + VAL(MID$("0213", y MOD 4 + 1, 1)) / 4)
            EQUB VAL(MID$("04513777", shade + 1, 1)) EOR 7
        NEXT
    NEXT
.end

SAVE "Splits", start, end, HOST_ADDRESS(start), HOST_ADDRESS(start)
