\ Delays chosen at run time.
\ The clockslide is Eckhard Stollberg's, as Sven Oliver Moll described it.
\ Entered anywhere, its bytes read as CMP instructions, and each earlier byte adds one cycle.
\ Both macros enter it by a 16-bit address, since a branch would take longer across a page.
INCLUDE "stdlib/clobber.asm"
INCLUDE "stdlib/machine.asm"

\ Takes a fixed time plus A cycles, for A from 0 to max. Changes A and the flags, and clears D.
MACRO CLOCKSLIDE max
    CLOCKSLIDE__CHECK max
    ASSUME A, 0, max
    CLOCKSLIDE__SUBTRACT slide__last
    STA slide__jump + 1
    LDA #HI(slide__last) : SBC #0 : STA slide__jump + 2
    .slide__jump
    CLOCKSLIDE__TARGETS slide__last, max
    JMP slide__last
    CLOCKSLIDE__BYTES max
    .slide__last
    NOP
ENDMACRO

\ The same without writing to itself or to page zero. RTS goes to one past the address pushed.
MACRO CLOCKSLIDE_ROM max
    CLOCKSLIDE__CHECK max
    ASSUME A, 0, max
    CLOCKSLIDE__SUBTRACT slide__last - 1
    PHA : PHA                           \ the low byte, over room for the high
    TXA : PHA
    TSX
    high_byte = &100 + 3                \ S points below three bytes that have been pushed
    LDA #HI(slide__last - 1) : SBC #0 : STA high_byte,X
    PLA : TAX
    CLOCKSLIDE__TARGETS slide__last, max
    RTS
    CLOCKSLIDE__BYTES max
    .slide__last
    NOP
ENDMACRO

MACRO CLOCKSLIDE__CHECK max
    IF NOT(ARGUMENT__IS_WHOLE(max, 0, 255))
        ERROR "a clockslide takes a whole number from 0 to 255, but has " + STR$(max)
    ENDIF
    BBC__NEEDS_FAST_RAM "a clockslide"
ENDMACRO

\ A = LO(address - A), with the borrow in the carry.
MACRO CLOCKSLIDE__SUBTRACT address
    CLD
    EOR #&FF : SEC : ADC #LO(address)
ENDMACRO

\ The analysis follows each value of A by itself, unless A could be anything at all.
MACRO CLOCKSLIDE__TARGETS last, max
    IF max = 255
        FOR n, 0, max
            ASSUME TARGET, last - n
        NEXT
    ENDIF
ENDMACRO

\ CMP #&C9 ... CMP #&C5 : NOP, or one byte later CMP #&C9 ... CMP &EA.
MACRO CLOCKSLIDE__BYTES count
    cmp_immediate = &C9
    cmp_zero_page = &C5
    IF count > 1
        FOR n, 2, count
            EQUB cmp_immediate
        NEXT
    ENDIF
    IF count > 0 : EQUB cmp_zero_page : ENDIF
ENDMACRO
