\ For raster.asm's own use: handlers that move, and chains that replace each other.
\
\ A program that has those is "scheduled". Its T1 is only a clock, with its origin at vsync, and T2
\ raises every interrupt. A handler takes out its jitter by T2, so its code is the same on any line.
\ It then sets T2 for the next one by T1, so that no error outlasts a frame.
\
\ A handler's "due" is the count to add to T1 to get the count for T2. A frame is a whole number of
\ 256 counts, so only the high byte of that sum ever needs a frame added or taken away.
\
\ Main code never turns interrupts off to ask for a change, as that would make a handler late. It
\ writes one byte, or fills in the spare of two requests and then writes the byte that picks it.
INCLUDE "stdlib/raster_sync.asm"

\ Shares the due of a handler on its highest line, before the time that it takes to set T2.
MACRO RASTER__SHARE_DUE handler
    lines = SHARED(RASTER__KEY("lines above", handler), 0)
    position = SHARED(RASTER__KEY("position", handler), 0) - lines * LINE_CYCLES
    origin = position - SHARED(RASTER__KEY("lead", handler), 0)
    count = (origin - RASTER__TIMER_LAG()) / COUNT_CYCLES + LATCH_SHORTFALL
    SHARE RASTER__KEY("due", handler), count + FRAME_COUNTS
ENDMACRO

MACRO RASTER__ALLOW_MOVES handler, first, last
    position = SHARED(RASTER__KEY("position", handler), -1)
    line = IF(position < 0, first, position DIV LINE_CYCLES)
    highest = IF(line < first, line, first)
    lowest = IF(line > last, line, last)
    range = STR$(first) + " to " + STR$(last)
    IF NOT(ARGUMENT__IS_WHOLE(first, 0, last) AND ARGUMENT__IS_WHOLE(last, first, FRAME_LINES - 1))
        ERROR "RASTER_MOVE takes a first and a last line, from 0 to 311"
    ELIF position < 0
        ERROR "no RASTER_START, RASTER_CHAIN or RASTER_SWITCH gives this handler its column"
    ELIF lowest - highest > 255
        ERROR "a handler can move over 256 lines at most, with the one that it starts on"
    ELIF SHARED(RASTER__KEY("range", handler), range) <> range
        ERROR "this handler already moves over lines " + SHARED(RASTER__KEY("range", handler), "")
    ENDIF
    SHARE RASTER__KEY("range", handler), range
    SHARE RASTER__KEY("move first", handler), highest
    SHARE RASTER__KEY("move last", handler), lowest
    SHARE RASTER__KEY("lines above", handler), line - highest
    SHARE RASTER__KEY("lines below", handler), lowest - line
    SHARE "raster is scheduled", TRUE
ENDMACRO

\ Loads A with how far below its highest line the handler is to be.
MACRO RASTER__LINES_FROM_X handler, first, last
    TXA
    IF last - first < 255
        CMP #last - first + 1 : BCC raster__in_range
        LDA #last - first
    ENDIF
    .raster__in_range
    above = first - SHARED(RASTER__KEY("move first", handler), first)
    IF above > 0 : CLD : CLC : ADC #above : ENDIF
ENDMACRO

\ A chained handler that moves has two bytes: the lines that are wanted, and those of this frame.
\ They lie on its late path, where a jump over them costs nothing.
MACRO RASTER__MOVE_VARIABLES handler
    RASTER__SHARE_DUE handler
    IF SHARED(RASTER__KEY("is chained", handler), FALSE) AND SHARED(RASTER__KEY("range", handler), "") <> ""
        JMP P% + 5
        SHARE RASTER__KEY("wanted lines", handler), P%
        lines = SHARED(RASTER__KEY("lines above", handler), 0)
        EQUB LO(lines), LO(lines)
    ENDIF
ENDMACRO

\ Tells the earlier handler what it needs, and passes up the chain a list of the bytes that are wanted
\ lines, as four hex digits each.
MACRO RASTER__SCHEDULE_CHAIN earlier, handler
    wanted = SHARED(RASTER__KEY("wanted lines", handler), -1)
    SHARE RASTER__KEY("next due", earlier), SHARED(RASTER__KEY("due", handler), 0)
    SHARE RASTER__KEY("next wanted lines", earlier), wanted
    entry = IF(wanted < 0, "", RIGHT$(STR$~(&10000 + wanted), 4))
    SHARE RASTER__KEY("movers", earlier), entry + SHARED(RASTER__KEY("movers", handler), "")

    \ The room that there is when the two are as far apart as they can be.
    up = SHARED(RASTER__KEY("lines above", earlier), 0)
    down = SHARED(RASTER__KEY("lines below", handler), 0)
    from = SHARED(RASTER__KEY("position", earlier), 0)
    to = SHARED(RASTER__KEY("position", handler), 0)
    room = RASTER__AFTER(from, to) + (up + down) * LINE_CYCLES
    lead = SHARED(RASTER__KEY("lead", handler), 0)
    IF room < lead
        problem = "this must be " + STR$(lead) + " cycles or more after the earlier handler"
        ERROR "in a program that moves or switches, " + problem
    ENDIF
ENDMACRO

\ At the start of a handler: sets T2 and IRQ1V for the one that comes next. Keeps X and Y.
MACRO RASTER__SCHEDULE_NEXT handler, following
    IF NOT(SHARED(RASTER__KEY("is chained", handler), FALSE)) AND following >= 0
        RASTER__BEGIN_FRAME SHARED(RASTER__KEY("movers", handler), "")
    ENDIF
    IF following >= 0
        wanted = SHARED(RASTER__KEY("next wanted lines", handler), -1)
        RASTER__AIM_AT following, SHARED(RASTER__KEY("next due", handler), 0), wanted
    ELIF first_can_change
        JSR SHARED("raster aim at request", &FFFF)
    ELSE
        first = SHARED(RASTER__KEY("first", handler), 0)
        RASTER__AIM_AT first, SHARED(RASTER__KEY("due", first), 0), -1
    ENDIF
ENDMACRO

\ The chained handlers take their lines together, so a frame never has some old and some new.
MACRO RASTER__BEGIN_FRAME movers
    IF movers <> ""
        wanted = EVAL("&" + LEFT$(movers, 4))
        LDA.W wanted : STA.W wanted + 1
        RASTER__BEGIN_FRAME RIGHT$(movers, LEN(movers) - 4)
    ELIF first_can_change
        LDA #FALSE : STA is_first_next
    ENDIF
ENDMACRO

MACRO RASTER__AIM_AT handler, highest_due, wanted
    count = highest_due - SHARED("raster aim counts", 0)
    IF wanted < 0
        RASTER__SET_WORD due, count
    ELSE
        LDA.W wanted + 1
        RASTER__LINES_TO_COUNTS
        ADC #LO(count) : STA due
        LDA due + 1 : ADC #HI(count) : STA due + 1
    ENDIF
    RASTER__VECTOR handler
    JSR SHARED("raster aim", &FFFF)
ENDMACRO

\ Multiplies A by 64, into A and due + 1, and clears the carry.
MACRO RASTER__LINES_TO_COUNTS
    ASSERT LINE_CYCLES / COUNT_CYCLES = 64
    PHA : LSR A : LSR A : STA due + 1
    PLA : ROR A : ROR A : ROR A : AND #&C0
    CLC
ENDMACRO

\ Adds `amount` to A if it is `limit` or more, in one time. It must not cross a page.
MACRO RASTER__ADD_IF_AT_LEAST limit, amount
    ASSERT LO(FRAME_COUNTS) = 0
    CMP #limit : BCS raster__add : BCC raster__added
    .raster__add
    SBC #LO(-amount)
    .raster__added
ENDMACRO

\ A high byte of this or more is negative. Two frames are less.
FUNCTION RASTER__NEGATIVE() = &A0

MACRO RASTER__ADD_FRAME_IF_NEGATIVE
    RASTER__ADD_IF_AT_LEAST RASTER__NEGATIVE(), HI(FRAME_COUNTS)
ENDMACRO

\ For the high byte of T1 plus a due, which is under three frames.
MACRO RASTER__WITHIN_A_FRAME
    RASTER__ADD_IF_AT_LEAST HI(FRAME_COUNTS), -HI(FRAME_COUNTS)
    RASTER__ADD_IF_AT_LEAST HI(FRAME_COUNTS), -HI(FRAME_COUNTS)
ENDMACRO

\ Loads A with what a timer's low byte will be at the label `high_read`, so that the two bytes agree.
MACRO RASTER__READ_LOW timer, high_read
    LDA timer
    .raster__low
    ASSUME PHASE, 0
    SEC : SBC #CYCLES(raster__low, high_read) / COUNT_CYCLES
ENDMACRO

MACRO RASTER__SCHEDULING_ROUTINES keeps_mos
    RASTER__AIM_ROUTINE
    IF first_can_change
        RASTER__AIM_AT_REQUEST_ROUTINE
        RASTER__HURRY_ROUTINE keeps_mos
    ENDIF
ENDMACRO

\ Sets T2 for the next time that `due` comes round.
MACRO RASTER__AIM_ROUTINE
    SHARE "raster aim", P%
    RASTER__READ_LOW USERVIA_T1CL, raster__high
    CLC : ADC due : STA USERVIA_T2CL
    LDA USERVIA_T1CH
    .raster__high
    ASSUME PHASE, 0
    STA entered : ADC due + 1
    FITPAGE
        RASTER__WITHIN_A_FRAME
        STA USERVIA_T2CH
    ENDPAGE
    SHARE "raster aim counts", CYCLES(raster__high, P%) / COUNT_CYCLES
    RTS
ENDMACRO

\ Fills in the request at Y.
MACRO RASTER__WRITE_REQUEST handler
    count = SHARED(RASTER__KEY("due", handler), 0) - SHARED("raster request counts", 0)
    ASSUME Y, 0, request_size
    LDA #LO(handler) : STA request_handler,Y
    LDA #HI(handler) : STA request_handler + 1,Y
    LDA #LO(count) : STA request_due,Y
    LDA #HI(count) : STA request_due + 1,Y
    LDA #LO(SHARED(RASTER__KEY("lines above", handler), 0)) : STA request_lines,Y
ENDMACRO

\ For RASTER_START, which has set T2 and IRQ1V for this handler.
MACRO RASTER__FIRST_REQUEST handler
    count = SHARED(RASTER__KEY("due", handler), 0) - SHARED("raster request counts", 0)
    lines = SHARED(RASTER__KEY("lines above", handler), 0)
    LDA #0 : STA current_request
    RASTER__SET_WORD request_handler, handler
    RASTER__SET_WORD request_due, count
    LDA #LO(lines) : STA request_lines
    RASTER__SET_WORD first_due, count + lines * LINE_CYCLES / COUNT_CYCLES
    LDA #TRUE AND &FF : STA is_first_next
ENDMACRO

\ Sets `due` for the current request, and leaves X at it.
MACRO RASTER__READ_REQUEST
    LDX current_request
    ASSUME X, 0, request_size
    LDA request_lines,X
    RASTER__LINES_TO_COUNTS
    ADC request_due,X : STA due
    LDA due + 1 : ADC request_due + 1,X : STA due + 1
ENDMACRO

MACRO RASTER__VECTOR_OF_REQUEST
    ASSUME X, 0, request_size
    LDA request_handler,X : STA IRQ1V
    LDA request_handler + 1,X : STA IRQ1V + 1
ENDMACRO

\ For the last handler of a frame. The next frame is the one in which the old first handler would
\ have run, and the requested one takes its place there. If its time has gone, it waits a frame.
MACRO RASTER__AIM_AT_REQUEST_ROUTINE
    SHARE "raster aim at request", P%
    TXA : PHA
    RASTER__READ_REQUEST
    RASTER__VECTOR_OF_REQUEST
    RASTER__READ_LOW USERVIA_T1CL, raster__high
    TAX
    LDA USERVIA_T1CH
    .raster__high
    ASSUME PHASE, 0
    STA entered
    TXA : CLC : ADC first_due
    LDA entered : ADC first_due + 1 : STA change
    FITPAGE
        RASTER__WITHIN_A_FRAME
        SEC
    ENDPAGE
    SBC change : CLC : ADC entered : STA change     \ T1's high byte, less those same frames
    TXA : CLC : ADC due : STA USERVIA_T2CL
    LDA change : ADC due + 1
    FITPAGE
        RASTER__ADD_FRAME_IF_NEGATIVE
        STA USERVIA_T2CH
    ENDPAGE
    SHARE "raster request counts", CYCLES(raster__high, P%) / COUNT_CYCLES
    RASTER__COPY_WORD due, first_due
    LDA #TRUE AND &FF : STA is_first_next
    PLA : TAX
    RTS
ENDMACRO

\ For a request that comes after that: changes T2 by the difference. If the old interrupt is under
\ 256 counts away, or the new one has gone, the request waits for the next frame's last handler.
\ Otherwise none of the raster's interrupts can come while this runs, which the analysis cannot
\ see, so it is told the phase at each slow access. Changes every register.
MACRO RASTER__HURRY_ROUTINE keeps_mos
    .raster__leave
    IF keeps_mos : PLP : ENDIF
    RTS
    SHARE "raster hurry", P%
    IF keeps_mos : PHP : SEI : ENDIF    \ the MOS's can, and the window is wide enough for this
    LDX USERVIA_T2CH : DEX : CPX #RASTER__NEGATIVE() : BCS raster__leave
    LDA USERVIA_IFR : AND #VIA_T2 : BNE raster__leave
    LDA is_first_next : BEQ raster__leave
    CLD
    RASTER__READ_REQUEST
    SEC
    LDA due : SBC first_due : TAY
    LDA due + 1 : SBC first_due + 1 : STA change + 1
    \ T2 counts on while this works, and loses a count when it is set.
    lost = CYCLES(raster__high, raster__set) + RASTER__TIMER_LAG() - LATCH_SHORTFALL * COUNT_CYCLES
    TYA : SEC : SBC #lost / COUNT_CYCLES : STA change
    LDA change + 1 : SBC #0 : STA change + 1
    RASTER__READ_LOW USERVIA_T2CL, raster__high
    CLC : ADC change
    ASSUME PHASE, 0 : STA USERVIA_T2CL
    ASSUME PHASE, 0 : LDA USERVIA_T2CH
    .raster__high
    ASSUME PHASE, 0
    ADC change + 1 : CMP #RASTER__NEGATIVE() : BCS raster__gone
    TAY
    RASTER__VECTOR_OF_REQUEST
    RASTER__COPY_WORD due, first_due
    ASSUME PHASE, 0 : STY USERVIA_T2CH
    .raster__set
    IF keeps_mos : PLP : ENDIF
    RTS
    .raster__gone
    JMP raster__leave
ENDMACRO
