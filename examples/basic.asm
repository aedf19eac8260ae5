\ A band of colour that holds still under a running BASIC program, with its keyboard and sound.
\ beamlock basic.asm -do basic.ssd -opt 3
INCLUDE "stdlib/raster.asm"
INCLUDE "stdlib/hardware.asm"

ORG &0900
GUARD &0C00
.install
    LDA #LO(command) : STA USERV
    LDA #HI(command) : STA USERV + 1
    RTS

\ *CODE comes here with its number in X. Unlike CALL, it does so from a second processor too.
.command
    DEX : BEQ start                     \ *CODE 1
    BPL late                            \ *CODE 2, which is OSBYTE 136 and gives back X
    RASTER_STOP                         \ *CODE 0
    RTS
.late
    RASTER_LATE : TAX
    RTS
.start
    DISPLAY_MODE 2
    RASTER_START band, DISPLAY_LINE(168), 84, TRUE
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
SAVE "Band", install, end, HOST_ADDRESS(install), HOST_ADDRESS(install)

CLEAR 0, &100
ORG 0
    EQUS "*BASIC", 13, "*RUN Band", 13, "CHAIN ""Demo""", 13
SAVE "!Boot", 0, P%
PUTBASIC "basic.bas", "Demo"
