\ A band of colour that holds still under a running BASIC program, with its keyboard and sound.
\ beamlock basic.asm -do basic.ssd -opt 3
INCLUDE "stdlib/raster.asm"
INCLUDE "stdlib/hardware.asm"

ORG &0900
GUARD &0C00
    JMP start                           \ CALL &900
    JMP stop                            \ CALL &903
    RASTER_LATE                         \ USR(&906) AND &FF
    RTS
.start
    RASTER_START band, 200, 84, TRUE
    RTS
.stop
    RASTER_STOP
    RTS

.band
    RASTER_ENTER
    LDX #7
    FITPAGE
.stripe
    TXA : STA ULA_PALETTE               \ in mode 2, logical colour 0
    PAD_LOOP stripe, 4 * 128, "AYF"
    DEX : BPL stripe
    ENDPAGE
    LDA #7 : STA ULA_PALETTE
    RASTER_EXIT
.end
SAVE "Band", &0900, end

CLEAR 0, &100
ORG 0
    EQUS "*BASIC", 13, "*LOAD Band", 13, "CHAIN ""Demo""", 13
SAVE "!Boot", 0, P%
PUTBASIC "basic.bas", "Demo"
