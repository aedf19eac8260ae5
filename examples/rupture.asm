\ A split screen: the top half scrolls and the bottom holds still. The CRTC is told that each half
\ is a frame of its own, by two stable interrupts whose writes are all stretched to 1 MHz.
\ beamlock rupture.asm -do rupture.ssd -boot Rupture
INCLUDE "stdlib/raster.asm"
INCLUDE "stdlib/hardware.asm"

scroll = &70
screen = &3000
top_rows = 16

MACRO CRTC register, value
    LDA #register : STA CRTC_ADDRESS
    LDA #value : STA CRTC_DATA
ENDMACRO

ORG &2000
.start
    DISPLAY_MODE 1                      \ R7 below counts on the display starting at line 32
    CRTC CRTC_CURSOR_START, 32
    LDY #31 * 4
.fill
    LDX #0
.letter
    LDA text,X : JSR OSWRCH
    INX : CPX #10 : BNE letter
    DEY : BNE fill
    RASTER_START top, DISPLAY_LINE(8), 0
    RASTER_CHAIN top, bottom, DISPLAY_LINE(top_rows * 8), 80
.idle
    JMP idle

.top
    RASTER_ENTER
    CRTC CRTC_V_TOTAL, top_rows - 1
    CRTC CRTC_V_SYNC, 127               \ never
    CRTC CRTC_START_HIGH, HI(screen / 8)
    CRTC CRTC_START_LOW, LO(screen / 8)
    RASTER_EXIT

.bottom
    RASTER_ENTER
    FOR n, 0, 3                         \ a blue background, set in the border
        LDA #(n AND 1) * 16 + (n AND 2) * 32 + (4 EOR 7) : STA ULA_PALETTE
    NEXT
    ASSERT BEAM(P%) MOD 128 >= 80
    CRTC CRTC_V_TOTAL, 39 - top_rows - 1
    CRTC CRTC_V_DISPLAYED, 32 - top_rows
    CRTC CRTC_V_SYNC, 35 - top_rows
    LDA #CRTC_START_LOW : STA CRTC_ADDRESS
    INC scroll : LDA scroll : STA CRTC_DATA
    WAIT_BEAM DISPLAY_LINE(256), 0, "AXYF"
    FOR n, 0, 3
        LDA #(n AND 1) * 16 + (n AND 2) * 32 + 7 : STA ULA_PALETTE
    NEXT
    RASTER_EXIT

.text
    EQUS "beamlock  "
.end

SAVE "Rupture", start, end, HOST_ADDRESS(start), HOST_ADDRESS(start)
