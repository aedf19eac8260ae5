\ Exact delays and pads.
INCLUDE "stdlib/delay_plans.asm"
INCLUDE "stdlib/electron_delay.asm"
INCLUDE "stdlib/machine.asm"
INCLUDE "stdlib/pads.asm"
INCLUDE "stdlib/schedule.asm"

\ Cycles from the start of vsync, as BEAM gives and ASSUME BEAM takes.
FUNCTION RASTER_POSITION(line, column) = line * 128 + column

\ Takes exactly n cycles.
MACRO DELAY n, clobber = ""
    CLOBBER__CHECK clobber
    IF NOT(ARGUMENT__IS_WHOLE(n, 0, 262144))
        ERROR "DELAY takes a whole number of cycles from 0 to 262144, but has " + STR$(n)
    ELIF BBC__IS_ELECTRON()
        ELECTRON__DELAY n, UPPER$(clobber)
    ELIF n = 1 AND BBC__MAY_BE_NMOS()
        ERROR "an NMOS 6502 cannot wait for just 1 cycle"
    ELSE
        .delay__start
        DELAY__PLAN n, UPPER$(clobber)
        ASSERT CYCLES(delay__start, P%) = n
    ENDIF
ENDMACRO

\ Leaves the phase at 0. Reading the System VIA's IER disturbs nothing, and nor does that
\ address on an Electron.
MACRO SYNC_1MHZ
    INCLUDE "stdlib/hardware.asm"
    IF BBC__IS_SECOND_PROCESSOR()
        ERROR "SYNC_1MHZ needs a 1 MHz bus, and a second processor has none"
    ENDIF
    BIT SYSVIA_IER
ENDMACRO

\ The body of a subroutine. With its JSR it takes 256 * X + A + 29 cycles, in binary mode.
MACRO DELAY16_ROUTINE
    BBC__NEEDS_FAST_RAM "DELAY16_ROUTINE"
    SAMEPAGE
    .delay__entry
        CPX #0 : BNE delay__page        \ this leaves the carry set
    .delay__fives
        SBC #5 : BCS delay__fives
        ADC #4                          \ what is left, less 1
        BMI delay__none
        BEQ delay__one
        LSR A : BEQ delay__done         \ 2
        BCS P% + 2                      \ 3 or 4
        RTS
    .delay__one
        BEQ delay__done
    .delay__none
        NOP : NOP
    .delay__done
        RTS
    .delay__page
        PHA
        DELAY 256 - COST("CPX #0 : BNE 0 : PHA : PLA : DEX : JMP 0"), "AF"
        PLA
        DEX : JMP delay__entry
    ENDPAGE
ENDMACRO

MACRO DELAY__PAD wait, clobber
    IF wait < 0
        ERROR "this is already too late, by " + STR$(-wait) + IF(wait = -1, " cycle", " cycles")
    ELSE
        .delay__pad
        DELAY wait, clobber
        IF BBC__IS_ELECTRON() : ASSERT CYCLES(delay__pad, P%) = wait : ENDIF
    ENDIF
    ENDPAD
ENDMACRO
