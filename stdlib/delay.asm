\ Exact delays and pads.
\ COST gives plain cycles, with branches taken and no page crossed.
INCLUDE "stdlib/clobber.asm"

\ Takes exactly n cycles.
MACRO DELAY n, clobber = ""
    free = UPPER$(clobber)
    CLOBBER__CHECK free
    IF n < 0 OR n > 262144 OR n <> INT(n)
        ERROR "DELAY takes a whole number of cycles from 0 to 262144, but has " + STR$(n)
    ELIF INSTR(MACHINE$, "electron")
        ERROR "DELAY needs a machine whose RAM has no waits"
    ELIF n = 1 AND CPU = 0 AND (MACHINE$ = "b" OR MACHINE$ = "bplus" OR MACHINE$ = "b+master")
        ERROR "an NMOS 6502 cannot wait for just 1 cycle"
    ELSE
        .delay__start
        DELAY__PLAN n, INSTR(free, "A") > 0, INSTR(free, "X") > 0, INSTR(free, "Y") > 0, INSTR(free, "F") > 0
        ASSERT CYCLES(delay__start, P%) = n
    ENDIF
ENDMACRO

\ Waits until n cycles after the label `from`.
MACRO PAD_TO from, n, clobber = ""
    DELAY__PAD PADDING(from, n), clobber
ENDMACRO

\ Anywhere in the loop at `label`: waits so that each trip takes `period` cycles.
MACRO PAD_LOOP label, period, clobber = ""
    DELAY__PAD LOOPPADDING(label, period), clobber
ENDMACRO

MACRO WAIT_LINES lines, clobber = ""
    DELAY lines * 128, clobber
ENDMACRO

\ Waits until the beam is at line:column. Lines from 312 on are in the next frame.
MACRO WAIT_BEAM line, column, clobber = ""
    DELAY__PAD BEAMPADDING(line * 128 + column), clobber
ENDMACRO

\ Leaves the phase at 0. Reading the System VIA's IER disturbs nothing.
MACRO SYNC_1MHZ
    IF MACHINE$ = "tube" OR MACHINE$ = "turbo"
        ERROR "SYNC_1MHZ needs a 1 MHz bus, and a second processor has none"
    ENDIF
    BIT &FE4E
ENDMACRO

\ The body of a subroutine. With its JSR it takes 256 * X + A + 29 cycles, in binary mode.
MACRO DELAY16_ROUTINE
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
        ERROR "this is already too late, by " + STR$(-wait) + LEFT$(" cycles", 7 + (wait = -1))
    ELSE
        DELAY wait, clobber
    ENDIF
    ENDPAD
ENDMACRO

\ Saves registers until enough are free to count with.
MACRO DELAY__PLAN n, a, x, y, f
    counters = -(a + x + y)
    wanted = 1 - (n > 257 * COST("DEX : BNE 0"))
    IF n < 16 OR (n < 40 AND (f = 0 OR counters = 0))
        DELAY__STRAIGHT n, f
    ELIF f = 0
        PHP
        DELAY__PLAN n - COST("PHP : PLP"), a, x, y, TRUE
        PLP
    ELIF counters >= wanted
        first = MID$("XYA", 1 - (x = 0) - (x = 0 AND y = 0), 1)
        IF wanted = 1
            DELAY__LOOP n, first
        ELSE
            DELAY__NESTED n, first, MID$("YA", 1 - (x = 0 OR y = 0), 1)
        ENDIF
    ELIF CPU > 0 AND x = 0
        PHX
        DELAY__PLAN n - COST("PHX : PLX"), a, TRUE, y, f
        PLX
    ELIF CPU > 0 AND y = 0
        PHY
        DELAY__PLAN n - COST("PHY : PLY"), a, x, TRUE, f
        PLY
    ELIF a = 0
        PHA
        DELAY__PLAN n - COST("PHA : PLA"), TRUE, x, y, f
        PLA
    ELSE
        TXA : PHA
        DELAY__PLAN n - COST("TXA : PHA : PLA : TAX"), a, TRUE, y, f
        PLA : TAX
    ENDIF
ENDMACRO

MACRO DELAY__STRAIGHT n, f
    pair = COST("PHP : PLP")
    IF n = 1
        EQUB &03                        \ a one-cycle NOP on CMOS parts
    ELIF n >= pair AND n <> pair + 1
        PHP : PLP
        DELAY__STRAIGHT n - pair, f
    ELIF n MOD 2 AND f
        BIT &00
        DELAY__STRAIGHT n - COST("BIT 0"), f
    ELIF n MOD 2
        JMP P% + 3
        DELAY__STRAIGHT n - COST("JMP 0"), f
    ELIF n > 0
        NOP
        DELAY__STRAIGHT n - COST("NOP"), f
    ENDIF
ENDMACRO

\ A counts down with SBC, which needs binary mode and the carry.
MACRO DELAY__PREPARE counter
    IF counter = "A" : CLD : SEC : ENDIF
ENDMACRO

MACRO DELAY__COUNT counter, loop
    IF counter = "A" : SBC #1 : ELSE : ASM "DE" + counter : ENDIF
    BNE loop
ENDMACRO

MACRO DELAY__LOOP n, counter
    DELAY__PREPARE counter
    loop = P% + 2
    crossing = -(HI(loop) <> HI(loop + 3 - (counter = "A")))
    trip = COST("DEX : BNE 0") + crossing
    \ The last branch is not taken.
    left = n + (counter = "A") * COST("CLD : SEC") - COST("LDX #0") + 1 + crossing
    most = left DIV trip + (left MOD trip = 1)
    limit = 256 + (counter = "A")       \ SBC from 0 would borrow
    trips = most + (most > limit) * (most - limit)
    ASM "LD" + counter + " #LO(trips)"
    DELAY__COUNT counter, P%
    DELAY__STRAIGHT left - trips * trip, TRUE
ENDMACRO

\ The inner counter's first lap is as long as is needed. Every later lap has 256 trips.
\ A few totals leave a remainder that takes many bytes. Those try cycles added inside the loops.
MACRO DELAY__NESTED n, inner, outer, try = 1
    per_trip = VAL(MID$("002000", try, 1))
    per_lap = VAL(MID$("020430", try, 1))
    sizes = "0-12233243"                \ of DELAY__STRAIGHT, for 0 to 9 cycles
    trip_size = 3 + VAL(MID$(sizes, per_trip + 1, 1))
    lap_size = trip_size + VAL(MID$(sizes, per_lap + 1, 1)) + 3 - (outer = "A")
    loop = P% + 4 - 2 * (outer = "A")
    inner_crossing = -(HI(loop) <> HI(loop + trip_size))
    outer_crossing = -(HI(loop) <> HI(loop + lap_size))
    trip = COST("DEX : BNE 0") + per_trip + inner_crossing
    turn = COST("DEY : BNE 0") + per_lap - 1 - inner_crossing
    lap = 256 * trip + turn + outer_crossing
    total = n + (outer = "A") * COST("CLD : SEC") - COST("LDY #0 : LDX #0") - (turn - 1)
    laps = (total - trip) DIV lap + ((total - trip) MOD lap = 1)
    left = total - laps * lap
    most = left DIV trip + (left MOD trip = 1)
    trips = most + (most > 256) * (most - 256)
    rest = left - trips * trip
    IF try < 6 AND lap_size + (outer = "A") + VAL(MID$(sizes + "44444444444", rest + 1, 1)) > 9
        DELAY__NESTED n, inner, outer, try + 1
    ELSE
        DELAY__PREPARE outer
        ASM "LD" + outer + " #LO(laps + 1)"
        ASM "LD" + inner + " #LO(trips)"
        .delay__loop
        DELAY__STRAIGHT per_trip, FALSE
        DELAY__COUNT inner, delay__loop
        DELAY__STRAIGHT per_lap, TRUE
        DELAY__COUNT outer, delay__loop
        DELAY__STRAIGHT rest, TRUE
    ENDIF
ENDMACRO
