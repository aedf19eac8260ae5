\ For delay.asm's own use: the shortest code for a number of cycles.
\
\ A short delay is straight code. A longer one counts in a loop, or in two nested loops, and ends
\ with straight code for what is left over. Registers are saved until enough are free to count with.
\ `free` is a clobber string. COST gives plain cycles, with branches taken and no page crossed.
INCLUDE "stdlib/clobber.asm"
INCLUDE "stdlib/delay_search.asm"
INCLUDE "stdlib/machine.asm"

\ In an Electron's ROM, a cycle in RAM would be slower than the rest.
FUNCTION DELAY__SHUNS_RAM() = P% >= &8000 AND BBC__IS_ELECTRON()

\ The registers that are free to count with, best first.
FUNCTION DELAY__ONE(free, letter) = IF(INSTR(free, letter), letter, "")
FUNCTION DELAY__COUNTERS(free) = DELAY__ONE(free, "X") + DELAY__ONE(free, "Y") + DELAY__ONE(free, "A")

\ The extra cycle of a taken branch that ends `size` bytes after its target.
FUNCTION DELAY__CROSSING(target, size) = IF(HI(target) = HI(target + size), 0, 1)

\ How many times `each` goes into n, without leaving the 1 cycle that no NMOS instruction takes.
FUNCTION DELAY__TIMES(n, each) = n DIV each - IF(n MOD each = 1, 1, 0)

FUNCTION DELAY__AT_MOST(n, limit) = IF(n > limit, limit, n)

MACRO DELAY__PLAN n, free
    counters = DELAY__COUNTERS(free)
    has_flags = INSTR(free, "F") > 0
    needed = IF(n > 257 * COST("DEX : BNE 0"), 2, 1)
    suits_a = needed = 2 AND n <= 20000     \ beyond that, the search takes too long
    \ Below these, straight code is no longer than a loop, or than a loop with its saving.
    IF n < 16 OR (n < 40 AND (counters = "" OR NOT(has_flags)))
        DELAY__STRAIGHT n, has_flags
    ELIF NOT(has_flags)
        PHP
        DELAY__PLAN n - COST("PHP : PLP"), free + "F"
        PLP
    ELIF needed = 1 AND counters <> ""
        DELAY__LOOP n, LEFT$(counters, 1)
    ELIF LEN(counters) >= 2
        DELAY__NESTED n, LEFT$(counters, 1), MID$(counters, 2, 1)
    ELIF suits_a AND counters = "A"
        DELAY__IN_A n
    ELIF suits_a AND counters = ""
        PHA
        DELAY__PLAN n - COST("PHA : PLA"), "AF"
        PLA
    ELSE
        DELAY__SAVE_A_COUNTER n, free
    ENDIF
ENDMACRO

MACRO DELAY__SAVE_A_COUNTER n, free
    IF CPU > 0 AND INSTR(free, "X") = 0
        PHX
        DELAY__PLAN n - COST("PHX : PLX"), free + "X"
        PLX
    ELIF CPU > 0 AND INSTR(free, "Y") = 0
        PHY
        DELAY__PLAN n - COST("PHY : PLY"), free + "Y"
        PLY
    ELIF INSTR(free, "A") = 0
        PHA
        DELAY__PLAN n - COST("PHA : PLA"), free + "A"
        PLA
    ELSE
        TXA : PHA
        DELAY__PLAN n - COST("TXA : PHA : PLA : TAX"), free + "X"
        PLA : TAX
    ENDIF
ENDMACRO

MACRO DELAY__STRAIGHT n, has_flags
    pair = COST("PHP : PLP")
    is_odd = n MOD 2 = 1
    IF n = 1
        EQUB &03                        \ a one-cycle NOP on CMOS parts
    ELIF DELAY__SHUNS_RAM()
        IF is_odd : JMP P% + 3 : ENDIF
        nops = (n - IF(is_odd, COST("JMP 0"), 0)) / COST("NOP")
        IF nops > 0 : FOR i, 1, nops : NOP : NEXT : ENDIF
    ELIF n >= pair AND n <> pair + 1
        PHP : PLP
        DELAY__STRAIGHT n - pair, has_flags
    ELIF is_odd AND has_flags
        BIT &00
        DELAY__STRAIGHT n - COST("BIT 0"), has_flags
    ELIF is_odd
        JMP P% + 3
        DELAY__STRAIGHT n - COST("JMP 0"), has_flags
    ELIF n > 0
        NOP
        DELAY__STRAIGHT n - COST("NOP"), has_flags
    ENDIF
ENDMACRO

\ The bytes of that when the flags are free. For 10 to 20 cycles, 4 is near enough.
FUNCTION DELAY__STRAIGHT_SIZE(n) = IF(n < 10, VAL(MID$("0012233243", n + 1, 1)), 4)

\ A counts down with SBC, which needs binary mode and the carry.
FUNCTION DELAY__PREPARE_COST(counter) = IF(counter = "A", COST("CLD : SEC"), 0)
MACRO DELAY__PREPARE counter
    IF counter = "A" : CLD : SEC : ENDIF
ENDMACRO

FUNCTION DELAY__COUNT_SIZE(counter) = IF(counter = "A", 4, 3)
MACRO DELAY__COUNT counter, loop
    IF counter = "A" : SBC #1 : ELSE : ASM "DE" + counter : ENDIF
    BNE loop
ENDMACRO

MACRO DELAY__LOOP n, counter
    DELAY__PREPARE counter
    crossing = DELAY__CROSSING(P% + 2, DELAY__COUNT_SIZE(counter))
    trip = COST("DEX : BNE 0") + crossing
    not_taken = 1 + crossing            \ what the last branch saves
    left = n - DELAY__PREPARE_COST(counter) - COST("LDX #0") + not_taken
    most_trips = IF(counter = "A", 255, 256)    \ SBC from 0 would borrow
    trips = DELAY__AT_MOST(DELAY__TIMES(left, trip), most_trips)
    ASM "LD" + counter + " #LO(trips)"
    DELAY__COUNT counter, P%
    DELAY__STRAIGHT left - trips * trip, TRUE
ENDMACRO

\ The inner counter's first lap is as long as is needed. Every later lap has 256 trips.
\ A few totals leave a remainder that takes many bytes. Those try cycles added inside the loops.
MACRO DELAY__NESTED n, inner, outer, try = 1
    tries = 6
    per_trip = VAL(MID$("002000", try, 1))
    per_lap = VAL(MID$("020430", try, 1))
    trip_size = DELAY__STRAIGHT_SIZE(per_trip) + DELAY__COUNT_SIZE(inner)
    per_lap_size = IF(per_lap = 3 AND DELAY__SHUNS_RAM(), 3, DELAY__STRAIGHT_SIZE(per_lap))
    lap_size = trip_size + per_lap_size + DELAY__COUNT_SIZE(outer)
    loop = P% + IF(outer = "A", 6, 4)
    inner_crossing = DELAY__CROSSING(loop, trip_size)
    trip = COST("DEX : BNE 0") + per_trip + inner_crossing
    turn = COST("DEY : BNE 0") + per_lap - 1 - inner_crossing   \ the inner branch is not taken
    lap = 256 * trip + turn + DELAY__CROSSING(loop, lap_size)
    total = n - DELAY__PREPARE_COST(outer) - COST("LDY #0 : LDX #0") - (turn - 1)
    laps = (total - trip) DIV lap - IF((total - trip) MOD lap = 1, 1, 0)
    left = total - laps * lap
    trips = DELAY__AT_MOST(DELAY__TIMES(left, trip), 256)
    rest = left - trips * trip
    added = lap_size - DELAY__COUNT_SIZE(inner) - DELAY__COUNT_SIZE(outer)
    IF added + DELAY__STRAIGHT_SIZE(rest) > 3 AND try < tries
        DELAY__NESTED n, inner, outer, try + 1
    ELSE
        DELAY__PREPARE outer
        ASM "LD" + outer + " #LO(laps + 1)"
        ASM "LD" + inner + " #LO(trips)"
        .delay__loop
        ASSERT delay__loop = loop
        DELAY__STRAIGHT per_trip, FALSE
        DELAY__COUNT inner, delay__loop
        DELAY__STRAIGHT per_lap, TRUE
        DELAY__COUNT outer, delay__loop
        DELAY__STRAIGHT rest, TRUE
    ENDIF
ENDMACRO
