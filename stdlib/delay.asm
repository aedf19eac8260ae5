\ Exact delays. COST gives plain cycles, with branches taken and no page crossed.

\ Takes exactly n cycles. clobber names what may change, from A, X, Y and F (the flags).
MACRO DELAY n, clobber = ""
    IF n < 0 OR n > 262144 OR n <> INT(n)
        ERROR "DELAY takes a whole number of cycles from 0 to 262144, but has " + STR$(n)
    ELIF LEFT$(MACHINE$ + "        ", 8) = "electron"
        ERROR "DELAY needs a machine whose RAM has no waits"
    ELIF n = 1 AND CPU = 0 AND (MACHINE$ = "b" OR MACHINE$ = "bplus")
        ERROR "an NMOS 6502 cannot wait for just 1 cycle"
    ELSE
        .delay__start
        DELAY__READ n, UPPER$(clobber), FALSE, FALSE, FALSE, FALSE
        ASSERT CYCLES(delay__start, P%) = n
    ENDIF
ENDMACRO

\ Turns the letters into a truth value for each of A, X, Y and F.
MACRO DELAY__READ n, letters, a, x, y, f
    IF letters = ""
        DELAY__PLAN n, a, x, y, f
    ELSE
        c = LEFT$(letters, 1)
        IF c <> "A" AND c <> "X" AND c <> "Y" AND c <> "F"
            ERROR "clobber takes the letters A, X, Y and F, but has " + c
        ENDIF
        DELAY__READ n, MID$(letters, 2, 255), a OR c = "A", x OR c = "X", y OR c = "Y", f OR c = "F"
    ENDIF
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
MACRO DELAY__NESTED n, inner, outer
    DELAY__PREPARE outer
    loop = P% + 4
    inner_crossing = -(HI(loop) <> HI(loop + 3))
    outer_crossing = -(HI(loop) <> HI(loop + 6 - (outer = "A")))
    trip = COST("DEX : BNE 0") + inner_crossing
    turn = COST("DEY : BNE 0") - 1 - inner_crossing
    lap = 256 * trip + turn + outer_crossing
    total = n + (outer = "A") * COST("CLD : SEC") - COST("LDY #0 : LDX #0") - (turn - 1)
    laps = (total - trip) DIV lap + ((total - trip) MOD lap = 1)
    left = total - laps * lap
    most = left DIV trip + (left MOD trip = 1)
    trips = most + (most > 256) * (most - 256)
    ASM "LD" + outer + " #LO(laps + 1)"
    ASM "LD" + inner + " #LO(trips)"
    .delay__loop
    DELAY__COUNT inner, delay__loop
    DELAY__COUNT outer, delay__loop
    DELAY__STRAIGHT left - trips * trip, TRUE
ENDMACRO
