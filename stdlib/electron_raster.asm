\ For the Electron: finding the beam, to the cycle.
\
\ The ULA interrupts at the end of the display, and for its clock 99 lines into it. In every other
\ frame the clock comes half a line later. In modes 0 to 3 video holds the RAM until column 80 of
\ each displayed line, so whatever asks for RAM in that time goes on at the same moment.
INCLUDE "stdlib/delay.asm"

FUNCTION ELECTRON_LINE(n) = 32 + n      \ that shows line n of the picture
FUNCTION ELECTRON__CLOCK_LINE() = ELECTRON_LINE(99)

\ The bytes for ELECTRON_PALETTE and the register after it, to give a mode's colours 0 to 3 these
\ physical ones. In a mode of two colours, the second is `c2`.
FUNCTION ELECTRON_PALETTE_0(c0, c1, c2, c3) = &FF EOR (16 * ELECTRON__BITS(4, c0, c1, c2, c3) + (ELECTRON__BITS(2, c0, c1, c2, c3) AND 12))
FUNCTION ELECTRON_PALETTE_1(c0, c1, c2, c3) = &FF EOR (16 * (ELECTRON__BITS(2, c0, c1, c2, c3) AND 3) + ELECTRON__BITS(1, c0, c1, c2, c3))
FUNCTION ELECTRON__BITS(gun, c0, c1, c2, c3) = ((c0 AND gun) + 2 * (c1 AND gun) + 4 * (c2 AND gun) + 8 * (c3 AND gun)) / gun

\ With interrupts off, waits for the end of the display. Changes A, X and the flags.
MACRO WAIT_DISPLAY_END mode
    INCLUDE "stdlib/hardware.asm"
    ELECTRON__CHECK "WAIT_DISPLAY_END", mode, 6
    ELECTRON__POLL ELECTRON_DISPLAY_END, ELECTRON_CLEAR_DISPLAY_END
    flagged = RASTER_POSITION(ELECTRON_LINE(IF(mode = 3 OR mode = 6, 249, 255)), 98)
    IF mode < 4 : ASSUME MODE, mode : ENDIF
    \ The poll takes 8 cycles in ROM, and 14 in RAM. Each end has 2 to spare.
    IF P% >= &8000
        ASSUME BEAM, flagged, flagged + 10
    ELSE
        ASSUME BEAM, flagged + 2, flagged + 18
    ENDIF
ENDMACRO

\ With interrupts off, waits for the clock, and ends with the beam known. Changes A, X and the flags.
MACRO RASTER_LOCK mode
    INCLUDE "stdlib/hardware.asm"
    ELECTRON__CHECK "RASTER_LOCK", mode, 3
    ELECTRON__POLL ELECTRON_CLOCK, ELECTRON_CLEAR_CLOCK
    line = ELECTRON__CLOCK_LINE()
    ASSUME MODE, mode
    IF P% >= &8000
        \ Nothing has held up the poll, so one access to RAM is enough. Mode 3 has a gap on this line.
        ASSUME BEAM, RASTER_POSITION(line, 2), RASTER_POSITION(line, 76)
        IF mode = 3 : DELAY__PLAN RASTER_POSITION(1, 0), "XF" : ENDIF
        BIT &00
    ELIF mode = 3
        ELECTRON__LINE_UP mode, RASTER_POSITION(line, 4), RASTER_POSITION(line, 84)
    ELSE
        ELECTRON__LINE_UP mode, RASTER_POSITION(line, 84), RASTER_POSITION(line, 100)
    ENDIF
    ASSERT BEAM(P%) > 0
ENDMACRO

\ Sends the clock and the end of the display to `handler`, and turns the other interrupts off.
\ Ends with interrupts on. Changes A and the flags.
MACRO SPLIT_START handler
    INCLUDE "stdlib/hardware.asm"
    ELECTRON__CHECK "SPLIT_START", 0, 3
    JMP electron__start
    .electron__old
    EQUW 0
    .electron__start
    SHARE "electron__old", electron__old
    SEI
    LDA IRQ1V : STA electron__old : LDA IRQ1V + 1 : STA electron__old + 1
    LDA #LO(handler) : STA IRQ1V : LDA #HI(handler) : STA IRQ1V + 1
    LDA #ELECTRON_CLOCK + ELECTRON_DISPLAY_END : STA ELECTRON_INTERRUPTS
    ELECTRON__CLEAR ELECTRON_CLEAR_CLOCK + ELECTRON_CLEAR_DISPLAY_END
    CLI
ENDMACRO

\ Starts the handler. At the end of the display it jumps to `at_end`. At the clock it goes on, with
\ the beam known. Either way, A and X are free until SPLIT_EXIT.
MACRO SPLIT_ENTER mode, at_end
    INCLUDE "stdlib/hardware.asm"
    ELECTRON__CHECK "SPLIT_ENTER", mode, 3
    IF P% >= &8000 : ERROR "SPLIT_ENTER must be in RAM" : ENDIF
    ASSUME INTERRUPT
    TXA : PHA
    LDA ELECTRON_INTERRUPTS : AND #ELECTRON_CLOCK
    FITPAGE
        BNE electron__clock
        ELECTRON__CLEAR ELECTRON_CLEAR_DISPLAY_END
        JMP at_end
        .electron__clock
    ENDPAGE
    ELECTRON__CLEAR ELECTRON_CLEAR_CLOCK
    line = ELECTRON__CLOCK_LINE()
    ASSUME MODE, mode
    \ The interrupt waits for up to two instructions, and then goes through the MOS. Each end of
    \ these ranges has at least 3 RAM cycles to spare.
    IF mode = 3
        ELECTRON__LINE_UP mode, RASTER_POSITION(line, 82), RASTER_POSITION(line + 2, 0)
    ELSE
        ELECTRON__LINE_UP mode, RASTER_POSITION(line + 1, 104), RASTER_POSITION(line + 2, 96)
    ENDIF
    ASSERT BEAM(P%) > 0
ENDMACRO

MACRO SPLIT_EXIT
    INCLUDE "stdlib/hardware.asm"
    PLA : TAX
    LDA MOS_IRQ_A
    RTI
ENDMACRO

\ Gives the interrupts back to the MOS, and turns them on. Changes A and the flags.
MACRO SPLIT_STOP
    INCLUDE "stdlib/hardware.asm"
    old = SHARED("electron__old", 0)
    SEI
    LDA old : STA IRQ1V : LDA old + 1 : STA IRQ1V + 1
    LDA MOS_ELECTRON_INTERRUPTS_COPY : STA ELECTRON_INTERRUPTS
    CLI
ENDMACRO

MACRO ELECTRON__CHECK name, mode, last_mode
    machine = IF(mode < 4, "electron-contended", "electron")
    IF NOT(ARGUMENT__IS_WHOLE(mode, 0, last_mode))
        ERROR name + " takes a mode from 0 to " + STR$(last_mode) + ", but has " + STR$(mode)
    ELIF MACHINE$ <> machine
        ERROR name + " needs MACHINE """ + machine + """ here"
    ENDIF
ENDMACRO

\ The same register pages the ROM, so the present one is written back.
MACRO ELECTRON__CLEAR bits
    LDA MOS_ROMSEL_COPY : AND #15 : ORA #bits : STA ELECTRON_PAGING
ENDMACRO

\ The first read follows the clearing as closely as any other follows a read.
MACRO ELECTRON__POLL flag, clear
    FITPAGE
        LDA MOS_ROMSEL_COPY : AND #15 : ORA #clear : TAX
        LDA #flag
        STX ELECTRON_PAGING
        .electron__poll
        BIT ELECTRON_INTERRUPTS : BEQ electron__poll
    ENDPAGE
ENDMACRO

\ Whether video holds the RAM on this line, and how many RAM cycles fit from the clock's line up to
\ a position.
FUNCTION ELECTRON__HOLDS(mode, line) = mode <> 3 OR (line - ELECTRON_LINE(0)) MOD 10 < 8
FUNCTION ELECTRON__COLUMNS(mode, line, column) = IF(NOT(ELECTRON__HOLDS(mode, line)), column, IF(column > 80, column - 80, 0))
FUNCTION ELECTRON__CYCLES(mode, line, column) = ELECTRON__COLUMNS(mode, line, column) / 2 + IF(line > ELECTRON__CLOCK_LINE(), ELECTRON__CYCLES(mode, line - 1, 128), 0)
FUNCTION ELECTRON__CYCLES_TO(mode, position) = ELECTRON__CYCLES(mode, position DIV 128, position MOD 128)

\ Code in RAM gets the same number of cycles on each line, so waiting for video does not line it up.
\ But the ULA's own registers can be reached while video has the RAM, and ASL abs,X spends four
\ cycles in a row on one. A run that starts those just as a line starts gets them for nothing, and
\ so gains on every run that is ahead of it. The analysis proves that in the end all runs are level.
MACRO ELECTRON__LINE_UP mode, earliest, latest
    ASSUME BEAM, earliest, latest
    LDX #0
    behind = ELECTRON__CYCLES_TO(mode, latest)
    ELECTRON__GAIN mode, latest DIV 128 + 1, behind + COST("LDX #0"), behind - ELECTRON__CYCLES_TO(mode, earliest)
    NOP                                 \ every run waits here for the same column
ENDMACRO

\ `now` is the RAM cycles that the latest run has had, and `spread` its lag behind the earliest.
MACRO ELECTRON__GAIN mode, line, now, spread
    fetches = 3
    gain = COST("ASL &FE01,X") - fetches
    start = ELECTRON__CYCLES(mode, line, 0)
    wait = start - fetches - now
    IF spread > 0 AND ELECTRON__HOLDS(mode, line) AND (wait = 0 OR wait > 1)
        DELAY__PLAN wait, "AF"
        ASL ELECTRON_UNUSED,X
        \ A run that is a whole line ahead gains as much, unless the line before is a gap.
        whole_line = ELECTRON__COLUMNS(0, 0, 128) / 2
        least = IF(spread >= whole_line AND ELECTRON__HOLDS(mode, line - 1), whole_line, 0)
        ELECTRON__GAIN mode, line + 1, start, IF(spread - gain < least, least, spread - gain)
    ELIF spread > 0
        ELECTRON__GAIN mode, line + 1, now, spread
    ENDIF
ENDMACRO
