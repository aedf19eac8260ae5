\ A ribbon that sways. On each line one clockslide moves it, and a second takes up the slack.
\ beamlock wave.asm -do wave.ssd -boot Wave
INCLUDE "stdlib/raster.asm"
INCLUDE "stdlib/clockslide.asm"
INCLUDE "stdlib/hardware.asm"

scroll = &70
sway = 31

MACRO PAINT colour
    LDA #colour EOR 7 : STA ULA_PALETTE
ENDMACRO

ORG &2000
.start
    DISPLAY_MODE 2
    LDA #CRTC_CURSOR_START : STA CRTC_ADDRESS : LDA #32 : STA CRTC_DATA
    RASTER_START frame, DISPLAY_LINE(-1), 98
.idle
    JMP idle

ALIGN 256
.sine
    FOR n, 0, 255
        EQUB (sway + 0.99) * (0.5 + 0.3 * SIN(n * PI / 64) + 0.2 * SIN(n * PI / 128))
    NEXT

.frame
    RASTER_ENTER
    INC scroll : LDY scroll
    SAMEPAGE
.line
    LDA sine,Y : TAX
    CLOCKSLIDE sway
    PAINT 1 : PAINT 3 : PAINT 7 : PAINT 4
    TXA : EOR #sway
    CLOCKSLIDE sway
    PAD_LOOP line, 128, "AXF"
    INY : CPY scroll : BEQ done
    JMP line
.done
    ENDPAGE
    RASTER_EXIT
.end

SAVE "Wave", start, end, HOST_ADDRESS(start), HOST_ADDRESS(start)
