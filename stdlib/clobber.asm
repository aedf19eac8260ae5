\ For the library's own use: clobber strings.
\ One names what a macro may change: A, X, Y and F (the flags).

MACRO CLOBBER__CHECK letters
    FOR i, 1, LEN(letters)
        IF INSTR("AXYF", MID$(letters, i, 1)) = 0
            ERROR "clobber takes the letters A, X, Y and F, but has " + MID$(letters, i, 1)
        ENDIF
    NEXT
ENDMACRO

\ These two go round code that changes A and the flags.
MACRO CLOBBER__SAVE clobber
    CLOBBER__CHECK UPPER$(clobber)
    IF INSTR(UPPER$(clobber), "F") = 0 : PHP : ENDIF
    IF INSTR(UPPER$(clobber), "A") = 0 : PHA : ENDIF
ENDMACRO

MACRO CLOBBER__RESTORE clobber
    IF INSTR(UPPER$(clobber), "A") = 0 : PLA : ENDIF
    IF INSTR(UPPER$(clobber), "F") = 0 : PLP : ENDIF
ENDMACRO
