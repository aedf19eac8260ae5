\ Finding the start of the frame, and of the display.
\ The waits want interrupts off, or the MOS takes the flag.
INCLUDE "stdlib/delay.asm"

\ The line of the frame that shows line n of the picture, after a DISPLAY_MODE.
FUNCTION DISPLAY_LINE(n) = 32 + n

\ Selects a screen mode with the display at line 32, wherever *TV would have put it. The user's
\ setting is back for the next MODE. Calls the MOS, and changes A, X, Y and the flags.
MACRO DISPLAY_MODE mode
    INCLUDE "stdlib/constants.asm"
    BBC__NEEDS_CHIPS "DISPLAY_MODE"
    SHARE "display mode " + STR$(P%), mode
    set_tv = 144                        \ X is the shift and Y = 1 is no interlace; returns the old
    select_mode = 22
    LDA #set_tv : LDX #0 : LDY #1 : JSR OSBYTE
    LDA #select_mode : JSR OSWRCH       \ keeps X and Y
    LDA #mode : JSR OSWRCH
    LDA #set_tv : JSR OSBYTE
ENDMACRO

\ For modes 0 to 6. Every frame is then 312 lines.
MACRO INTERLACE_OFF clobber = ""
    INCLUDE "stdlib/constants.asm"
    BBC__NEEDS_CHIPS "INTERLACE_OFF"
    CLOBBER__SAVE clobber
    LDA #CRTC_INTERLACE : STA CRTC_ADDRESS
    LDA #0 : STA CRTC_DATA
    CLOBBER__RESTORE clobber
ENDMACRO

\ Ends soon after the next vsync pulse does.
MACRO VSYNC_WAIT clobber = ""
    INCLUDE "stdlib/constants.asm"
    BBC__NEEDS_CHIPS "VSYNC_WAIT"
    CLOBBER__SAVE clobber
    ASSERT PCR_CA1_RISING = 1
    LDA SYSVIA_PCR : LSR A
    LDA #VIA_VSYNC : STA SYSVIA_IFR
    .vsync__poll
    BIT SYSVIA_IFR : BEQ vsync__poll
    BCC vsync__ended
    DELAY PULSE_CYCLES, "AF"            \ the flag rose as the pulse started
    .vsync__ended
    CLOBBER__RESTORE clobber
ENDMACRO

\ Ends at line 2, column 0, if the frame has that many lines. It ends in any case.
MACRO VSYNC_NARROW lines = 312, clobber = ""
    INCLUDE "stdlib/constants.asm"
    BBC__NEEDS_CHIPS "VSYNC_NARROW"
    IF NOT(ARGUMENT__IS_WHOLE(lines, 8, 1024))
        ERROR "VSYNC_NARROW takes a whole number of lines from 8 to 1024, but has " + STR$(lines)
    ELSE
        CLOBBER__SAVE clobber
        CLOBBER__SAVE_XY clobber
        VSYNC__APPROACH lines, vsync__gave_up
        .vsync__flag
        VSYNC__SETTLE
        .vsync__gave_up
        PLA : STA SYSVIA_PCR
        PAD_TO vsync__flag, lines * LINE_CYCLES - CYCLES(vsync__restore, vsync__end), "AXYF"
        .vsync__restore
        CLOBBER__RESTORE_XY clobber
        CLOBBER__RESTORE clobber
        .vsync__end
        IF lines = FRAME_LINES : ASSUME BEAM, PULSE_CYCLES : ENDIF
    ENDIF
ENDMACRO

\ The same for RASTER_START, with a check. If the frame is 312 lines it clears the carry, and ends
\ at the position that it SHAREs under the address of its end. Keeps X and Y.
MACRO VSYNC__LOCK
    CLOBBER__SAVE_XY ""
    VSYNC__APPROACH FRAME_LINES, vsync__gave_up
    .vsync__flag
    VSYNC__SETTLE
    \ A frame that is too long also ends the approach. So the flag must be up now, and again just a
    \ frame after it rose.
    LDA #VIA_VSYNC : AND SYSVIA_IFR : STA SYSVIA_IFR : TAY
    PAD_TO vsync__flag, FRAME_CYCLES - COST("TYA : AND &FE4D"), "AXF"
    TYA : AND SYSVIA_IFR : TAY
    .vsync__gave_up
    PLA : STA SYSVIA_PCR
    TYA : EOR #VIA_VSYNC : CMP #VIA_VSYNC
    CLOBBER__RESTORE_XY ""
    SHARE "vsync locked " + STR$(P%), PULSE_CYCLES + CYCLES(vsync__flag, P%) - FRAME_CYCLES
ENDMACRO

\ Ends as the pulse does, with the System VIA's PCR pushed, or else goes to `gave_up` with Y = 0.
\ The method is hexwab's, on an idea of tricky's: look at the flag 2 cycles earlier in each frame,
\ until it has not yet risen.
\
\ That alone leaves a cycle in doubt, because the VIA is on the 1 MHz clock, and in modes 0 to 3 a
\ line may start on either half of it. So there each frame also loses a cycle. The look then gains
\ on the flag by 1 at a time, and ends up on a known half.
MACRO VSYNC__APPROACH lines, gave_up
    LDA SYSVIA_PCR : PHA
    AND #&FF EOR PCR_CA1_RISING : STA SYSVIA_PCR
    VSYNC__WAIT_AT_MOST                 \ the frame before this may have been an interlaced one
    VSYNC__SELECT_LINE_LENGTH
    VSYNC__WAIT_AT_MOST
    \ The first look is under 24 cycles late. A frame that is too short is never caught up with.
    LDY #32
    .vsync__narrow
        VSYNC__ONE_LINE LINE_CYCLES - 1
        LDA #VIA_VSYNC : STA SYSVIA_IFR
        DEY : BEQ gave_up
        PAD_LOOP vsync__narrow, lines * LINE_CYCLES - 2, "AXF"
        LDA #VIA_VSYNC : BIT SYSVIA_IFR
        BNE vsync__narrow
    ASSERT PERIOD(vsync__narrow) = lines * LINE_CYCLES - 2
ENDMACRO

\ In modes 4 to 6 the flag is rising now. In the others it rose a cycle ago, so this gives one back.
MACRO VSYNC__SETTLE
    ASSUME PHASE, 0
    VSYNC__ONE_LINE LINE_CYCLES + 1
ENDMACRO

\ Waits for the flag, but not for much longer than the longest frame.
MACRO VSYNC__WAIT_AT_MOST
    lap = 256 * COST("BIT &FE4D : BNE 0 : DEX : BNE 0")
    LDY #1024 * LINE_CYCLES DIV lap + 2
    LDA #VIA_VSYNC : STA SYSVIA_IFR
    .vsync__poll
    BIT SYSVIA_IFR : BNE vsync__seen
    DEX : BNE vsync__poll
    DEY : BNE vsync__poll
    .vsync__seen
ENDMACRO

\ Selects the CRTC's line length if it counts at 2 MHz, and otherwise a register that ignores
\ writes. The speed shows in how far its address moves between two strobes of the light pen.
MACRO VSYNC__SELECT_LINE_LENGTH
    apart = 32
    LDA #CRTC_PEN_LOW : STA CRTC_ADDRESS
    LDA SYSVIA_PCR : TAX
    ORA #PCR_CB2_HIGH : TAY
    EOR #PCR_CB2_LEVEL : STA SYSVIA_PCR : STY SYSVIA_PCR
    .vsync__first
    ASSUME PHASE, 0
    STA SYSVIA_PCR
    LDA CRTC_DATA : PHA
    PAD_TO vsync__first, apart - 6, "AF"
    STY SYSVIA_PCR
    ASSERT CYCLES(vsync__first, P%) = apart
    PLA : EOR CRTC_DATA
    AND #apart + apart / 2 : CMP #apart : BNE vsync__slow
    LDA #CRTC_H_TOTAL : STA CRTC_ADDRESS
    .vsync__slow
    STX SYSVIA_PCR
ENDMACRO

\ Early in a line, makes that one line `length` cycles long.
MACRO VSYNC__ONE_LINE length
    LDA #length - 1 : STA CRTC_DATA
    WAIT_LINES 1, "AXF"
    LDA #LINE_CYCLES - 1 : STA CRTC_DATA
ENDMACRO
