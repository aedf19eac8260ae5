\ For delay.asm's own use: delays on the Electron, where each bus cycle in RAM takes a microsecond
\ and may have to wait for video. RAMCYCLES and RAMTIME say when such cycles would end.
INCLUDE "stdlib/delay_plans.asm"

MACRO ELECTRON__DELAY n, free
    .electron__start
    IF P% < &8000
        ELECTRON__DELAY_IN_RAM n, free
    ELIF n = 1
        ERROR "an NMOS 6502 cannot wait for just 1 cycle"
    ELSE
        ELECTRON__DELAY_IN_ROM n, free
    ENDIF
    spread = MAXCYCLES(electron__start, P%) - MINCYCLES(electron__start, P%)
    IF spread >= 80
        ERROR "this delay uses RAM, so video may hold it up; it needs the beam's position and the mode to be known, and to end in this frame"
    ELIF spread = 1
        \ The phase is not known, and the first cycle in RAM may wait for it.
        ASSERT MINCYCLES(electron__start, P%) = n
    ELSE
        ASSERT CYCLES(electron__start, P%) = n
    ENDIF
ENDMACRO

\ Every bus cycle is a slow one, so this is a plain delay of as many cycles as there is time for.
MACRO ELECTRON__DELAY_IN_RAM n, free
    count = RAMCYCLES(n)
    fits = count <> 1 AND RAMTIME(count) = n
    \ A pad's first tries may not fit. It still needs some code, to be measured at.
    DELAY__PLAN IF(fits OR count > 1, count, COST("NOP")), free
    IF NOT(fits)
        sooner = IF(count = 1, 0, RAMTIME(count))
        later = RAMTIME(IF(count = 0, 2, count + 1))
        ERROR "code in the Electron's RAM cannot wait for " + STR$(n) + IF(n = 1, " cycle", " cycles") + " here; the nearest that it can are " + STR$(sooner) + " and " + STR$(later)
    ENDIF
ENDMACRO

\ Only the stack is slow. Each push and pull starts at phase 0, where all sources agree on its time.
MACRO ELECTRON__DELAY_IN_ROM n, free
    needed = IF(n > 257 * COST("DEX : BNE 0"), 2, 1)
    counters = LEN(DELAY__COUNTERS(free))
    saves_flags = IF(INSTR(free, "F"), 0, 1)
    saves_a = IF(counters < needed AND INSTR(free, "A") = 0, 1, 0)
    saves_x = IF(counters + saves_a < needed, 1, 0)

    \ A push is 2 cycles in ROM and then one in RAM. These are the times at which each ends.
    lead = IF(RAMTIME(1) MOD 2, COST("JMP 0"), 0)
    after_flags = IF(saves_flags, RAMTIME(RAMCYCLES(lead + 2) + 1), lead)
    after_a = IF(saves_a, RAMTIME(RAMCYCLES(after_flags + 2) + 1), after_flags)
    after_x = IF(saves_x, RAMTIME(RAMCYCLES(after_a + COST("TXA") + 2) + 1), after_a)

    \ A pull is 2 cycles in ROM and two in RAM. They all go as late as they can without waiting.
    pulls = 6 * (saves_flags + saves_a + saves_x) + COST("TAX") * saves_x
    latest = RAMTIME(RAMCYCLES(n))
    last = IF(n - latest = 1 AND n > 3, RAMTIME(RAMCYCLES(n - 3)), latest)
    first = IF(last > pulls, last - pulls, 0)
    end = IF(RAMCYCLES(last) - RAMCYCLES(first) = pulls / 2, last, RAMTIME(RAMCYCLES(first)))

    IF pulls = 0
        DELAY__PLAN n, free
    ELIF n < 40 OR end - pulls < after_x
        DELAY__STRAIGHT n, FALSE
    ELSE
        DELAY__STRAIGHT lead, FALSE
        IF saves_flags : PHP : ENDIF
        IF saves_a : PHA : ENDIF
        IF saves_x : TXA : PHA : ENDIF
        DELAY__PLAN end - pulls - after_x, free + "F" + IF(saves_a, "A", "") + IF(saves_x, "X", "")
        IF saves_x : PLA : TAX : ENDIF
        IF saves_a : PLA : ENDIF
        IF saves_flags : PLP : ENDIF
        DELAY__STRAIGHT n - end, FALSE
    ENDIF
ENDMACRO
