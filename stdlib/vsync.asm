\ Finding the start of the frame.
\ All of these want interrupts off, or the MOS takes the flag.
INCLUDE "stdlib/delay.asm"

\ For modes 0 to 6. Every frame is then 312 lines.
MACRO INTERLACE_OFF clobber = ""
    VSYNC__NEEDS_BBC "INTERLACE_OFF"
    CLOBBER__SAVE clobber
    LDA #8 : STA &FE00
    LDA #0 : STA &FE01
    CLOBBER__RESTORE clobber
ENDMACRO

\ Ends soon after the next vsync pulse does.
MACRO VSYNC_WAIT clobber = ""
    VSYNC__NEEDS_BBC "VSYNC_WAIT"
    system_flags = &FE4D
    CLOBBER__SAVE clobber
    LDA #2 : STA system_flags
    .vsync__poll
    BIT system_flags : BEQ vsync__poll
    CLOBBER__RESTORE clobber
ENDMACRO

\ Always ends at line 2, column 0. The method is hexwab's, on an idea of tricky's: look at the flag
\ 2 cycles earlier in each frame, until it has not yet risen.
\
\ That alone leaves a cycle in doubt, because the VIA is on the 1 MHz clock, and in modes 0 to 3 a
\ line may start on either half of it. So there each frame also loses a cycle. The look then gains
\ on the flag by 1 at a time, and ends up on a known half.
MACRO VSYNC_NARROW lines = 312, clobber = ""
    VSYNC__NEEDS_BBC "VSYNC_NARROW"
    IF lines < 8 OR lines > 1024 OR lines <> INT(lines)
        ERROR "VSYNC_NARROW takes a whole number of lines from 8 to 1024, but has " + STR$(lines)
    ELSE
        CLOBBER__SAVE clobber
        VSYNC_WAIT "AF"                 \ the frame before this may have been an interlaced one
        VSYNC__SELECT_LINE_LENGTH
        VSYNC_WAIT "AF"
        NOP                             \ so that the first look is no earlier than a later one
        .vsync__narrow
            VSYNC__ONE_LINE 127, clobber
            LDA #2 : STA &FE4D
            PAD_LOOP vsync__narrow, lines * 128 - 2, clobber + "AF"
            LDA #2 : BIT &FE4D
            BNE vsync__narrow
        ASSERT PERIOD(vsync__narrow) = lines * 128 - 2
        \ In modes 4 to 6 the flag is rising now. In the others it rose a cycle ago.
        .vsync__flag
        ASSUME PHASE, 0
        VSYNC__ONE_LINE 129, clobber
        PAD_TO vsync__flag, lines * 128 - CYCLES(vsync__restore, vsync__end), clobber + "AF"
        .vsync__restore
        CLOBBER__RESTORE clobber
        .vsync__end
        IF lines = 312 : ASSUME BEAM, 2 * 128 : ENDIF
    ENDIF
ENDMACRO

\ Selects the CRTC's line length if it counts at 2 MHz, and otherwise a register that ignores
\ writes. The speed shows in how far its address moves between two strobes of the light pen.
MACRO VSYNC__SELECT_LINE_LENGTH
    control = &FE4C                     \ the System VIA's PCR, whose CB2 is the strobe
    apart = 32
    LDA #17 : STA &FE00                 \ the light pen's low byte
    LDA control : PHA
    ORA #&E0
    EOR #&20 : STA control : EOR #&20 : STA control
    .vsync__first
    ASSUME PHASE, 0
    LDA &FE01 : PHA
    LDA control : NOP
    EOR #&20 : STA control : EOR #&20 : STA control
    ASSERT CYCLES(vsync__first, P%) = apart
    PLA : EOR &FE01
    AND #apart + apart / 2 : CMP #apart : BNE vsync__slow
    LDA #0 : STA &FE00
    .vsync__slow
    PLA : STA control
ENDMACRO

\ Early in a line, makes that one line `length` cycles long.
MACRO VSYNC__ONE_LINE length, clobber
    LDA #length - 1 : STA &FE01
    WAIT_LINES 1, clobber + "AF"
    LDA #127 : STA &FE01
ENDMACRO

MACRO VSYNC__NEEDS_BBC name
    IF INSTR(MACHINE$, "electron") OR MACHINE$ = "tube" OR MACHINE$ = "turbo"
        ERROR name + " needs the BBC's CRTC and VIAs, which the machine """ + MACHINE$ + """ lacks"
    ENDIF
ENDMACRO
