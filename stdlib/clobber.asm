\ For the library's own use: checking arguments, and clobber strings.
\ A clobber string names what a macro may change: A, X, Y and F (the flags).

FUNCTION CLOBBER__KEEPS(clobber, letter) = INSTR(UPPER$(clobber), letter) = 0

FUNCTION ARGUMENT__IS_WHOLE(n, least, most) = n >= least AND n <= most AND n = INT(n)

MACRO CLOBBER__CHECK clobber
    FOR i, 1, LEN(clobber)
        letter = UPPER$(MID$(clobber, i, 1))
        IF INSTR("AXYF", letter) = 0
            ERROR "clobber takes the letters A, X, Y and F, but has " + letter
        ENDIF
    NEXT
ENDMACRO

\ These two go round code that changes A and the flags.
MACRO CLOBBER__SAVE clobber
    CLOBBER__CHECK clobber
    IF CLOBBER__KEEPS(clobber, "F") : PHP : ENDIF
    IF CLOBBER__KEEPS(clobber, "A") : PHA : ENDIF
ENDMACRO

MACRO CLOBBER__RESTORE clobber
    IF CLOBBER__KEEPS(clobber, "A") : PLA : ENDIF
    IF CLOBBER__KEEPS(clobber, "F") : PLP : ENDIF
ENDMACRO

\ These two go inside those, round code that changes X and Y as well.
MACRO CLOBBER__SAVE_XY clobber
    IF CLOBBER__KEEPS(clobber, "X") : TXA : PHA : ENDIF
    IF CLOBBER__KEEPS(clobber, "Y") : TYA : PHA : ENDIF
ENDMACRO

MACRO CLOBBER__RESTORE_XY clobber
    IF CLOBBER__KEEPS(clobber, "Y") : PLA : TAY : ENDIF
    IF CLOBBER__KEEPS(clobber, "X") : PLA : TAX : ENDIF
ENDMACRO
