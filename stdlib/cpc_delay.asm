\ For the Amstrad CPC: exact delays, pads and BALANCE, in NOPs.
INCLUDE "stdlib/pads.asm"

\ NOPs from the start of vsync, as BEAM gives and ASSUME BEAM takes.
FUNCTION RASTER_POSITION(line, column) = line * 64 + column

\ Takes exactly n NOPs. `clobber` names what it may change, of A, B, C and F (the flags).
MACRO DELAY n, clobber = ""
    free = UPPER$(clobber)
    CLOBBER__CHECK free
    IF n < 0 OR n > 262144 OR n <> INT(n)
        ERROR "DELAY takes a whole number of NOPs from 0 to 262144, but has " + STR$(n)
    ELSE
        .delay__start
        DELAY__PLAN n, INSTR(free, "B") > 0, INSTR(free, "C") > 0, INSTR(free, "F") > 0
        ASSERT CYCLES(delay__start, P%) = n
    ENDIF
ENDMACRO

\ Takes 11 + A NOPs, for A from 0 to max, by a jump into a row of NOPs. Changes A, HL and the flags.
MACRO CLOCKSLIDE max
    IF max < 1 OR max > 255 OR max <> INT(max)
        ERROR "CLOCKSLIDE takes a whole number from 1 to 255, but has " + STR$(max)
    ELSE
        ASSUME A, 0, max
        CPL                             \ 255 - A
        ADD A,LO(slide__last - 255) : LD L,A
        LD A,HI(slide__last - 255) : ADC A,0 : LD H,A
        FOR back, 0, max : ASSUME TARGET, slide__last - back : NEXT
        JP (HL)
        FOR each, 1, max : NOP : NEXT
        .slide__last
        NOP
    ENDIF
ENDMACRO

\ Every path from here to ENDBALANCE is made to take one time.
MACRO BALANCE clobber = ""
    CLOBBER__CHECK UPPER$(clobber)
    SCHEDULE__OPEN "BALANCE", UPPER$(clobber)
    load = COST("LD A,0") : store = COST("LD (0),A")
    saving = COST("PUSH AF") : restoring = COST("POP AF")
    SCHEDULE__PRICES "A", "", COST("NOP"), COST("JP 0"), load, store, saving, restoring, saving, restoring
ENDMACRO

MACRO ENDBALANCE
    SCHEDULE__CLOSE "BALANCE"
ENDMACRO

\ The assembler calls these two for what BALANCE adds. `spare` may name any register.
MACRO SCHEDULE__WAIT nops, spare
    DELAY nops, IF(INSTR(spare, "B"), "B", "") + IF(INSTR(spare, "C"), "C", "") + IF(INSTR(spare, "F"), "F", "")
ENDMACRO

MACRO SCHEDULE__JUMP target
    JP target
ENDMACRO

MACRO CLOBBER__CHECK letters
    FOR at, 1, LEN(letters)
        IF INSTR("ABCF", MID$(letters, at, 1)) = 0
            ERROR "clobber takes the letters A, B, C and F, but has " + MID$(letters, at, 1)
        ENDIF
    NEXT
ENDMACRO

MACRO DELAY__PAD wait, clobber
    IF wait < 0
        ERROR "this is already too late, by " + STR$(-wait) + LEFT$(" NOPs", 5 + (wait = -1))
    ELSE
        DELAY wait, clobber
    ENDIF
    ENDPAD
ENDMACRO

\ Saves registers until enough are free to count with. DJNZ needs only B; a long wait goes round it.
MACRO DELAY__PLAN n, has_b, has_c, has_flags
    longest = COST("LD B,0") + 256 * COST("DJNZ $") - 1
    is_long = n > 3 * longest
    IF n < 6 OR (n < 14 AND NOT(has_b))
        IF n >= 3 : FOR each, 1, n DIV 3 : JR $ + 2 : NEXT : ENDIF
        IF n MOD 3 : FOR each, 1, n MOD 3 : NOP : NEXT : ENDIF
    ELIF NOT(has_b) OR (is_long AND NOT(has_c))
        PUSH BC
        DELAY__PLAN n - COST("PUSH BC : POP BC"), TRUE, TRUE, has_flags
        POP BC
    ELIF is_long AND NOT(has_flags)
        PUSH AF
        DELAY__PLAN n - COST("PUSH AF : POP AF"), TRUE, TRUE, TRUE
        POP AF
    ELIF is_long
        trip = longest + COST("DEC C : JR NZ,$")
        LD C,[(n - 1) DIV trip]
        .delay__outer
        LD B,0 : DJNZ $
        DEC C : JR NZ,delay__outer
        DELAY__PLAN (n - 1) MOD trip, TRUE, TRUE, TRUE
    ELIF n >= longest
        LD B,0 : DJNZ $
        DELAY__PLAN n - longest, TRUE, has_c, has_flags
    ELSE
        LD B,[(n - 1) DIV 4] : DJNZ $
        DELAY__PLAN (n - 1) MOD 4, TRUE, has_c, has_flags
    ENDIF
ENDMACRO
