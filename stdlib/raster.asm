\ An interrupt on the same cycle of every frame.
\ The method is hexwab's, on an idea of tricky's.
\
\ The User VIA's T1 runs freely, once round in a frame, and is the clock. It raises the frame's
\ first interrupt, and T2 raises any others. A handler reads how late it is, and waits for the rest
\ of a fixed time. The macros tell each other what they know through SHARE, under the handler's
\ address.
INCLUDE "stdlib/raster_mos.asm"
INCLUDE "stdlib/raster_schedule.asm"
INCLUDE "stdlib/raster_sync.asm"

\ Does every stage, and ends with interrupts on. Changes A and the flags.
\ If the frame is not one that it can lock to, it starts nothing, and sets the carry.
MACRO RASTER_START handler, line, column, keep_mos = FALSE
    INCLUDE "stdlib/raster_state.asm"
    BBC__NEEDS_CHIPS "RASTER_START"
    keeps_mos = keep_mos <> 0
    RASTER__PLACE_FIRST handler, line, column, keeps_mos
    origin = SHARED(RASTER__KEY("origin", handler), 0)
    SHARE "raster start keeps", keeps_mos
    SHARE "raster start clock", origin
    SHARE "raster start " + STR$(P%), handler
    SHARE "raster start end " + STR$(P%), raster__end
    \ RASTER_WAIT reads T1, so it needs every start to set that alike.
    IF RECALL("raster has started", FALSE) AND SHARED("raster has waits", FALSE)
        SHARE "raster is scheduled", TRUE
    ENDIF
    REMEMBER "raster has started", TRUE

    SEI
    JMP raster__begin
    RASTER__VARIABLES
    IF keeps_mos : RASTER__TO_MOS_ROUTINE : ENDIF
    IF is_scheduled : RASTER__SCHEDULING_ROUTINES keeps_mos : ENDIF
    .raster__begin
    RASTER__SAVE_MOS
    INTERLACE_OFF "AF"
    VSYNC__LOCK
    .raster__locked
    BCC raster__run
    RASTER__MEND_MODE_7
    SEC
    JMP raster__done

    .raster__run
    LDA #VIA_ALL : STA SYSVIA_IER : STA USERVIA_IER : STA is_running
    LDA #0 : STA late_count
    STA USERVIA_T2CL : STA USERVIA_T2CH \ T2 runs out now, not later
    LDA USERVIA_ACR : AND #&FF EOR ACR_TIMER_MODES : ORA #ACR_T1_RUNS_FREELY : STA USERVIA_ACR
    RASTER__VECTOR handler
    IF is_scheduled
        RASTER__RUN_T1 USERVIA_T1CL, raster__locked, 0, FRAME_CYCLES, 0
        RASTER__SET_TIMER USERVIA_T2CL, raster__locked, origin, FRAME_CYCLES, 8 * LINE_CYCLES
        IF first_can_change : RASTER__FIRST_REQUEST handler : ENDIF
    ELSE
        RASTER__RUN_T1 USERVIA_T1CL, raster__locked, origin, FRAME_CYCLES, FRAME_CYCLES
    ENDIF
    IF keeps_mos
        RASTER__KEEP_MOS raster__locked, origin
    ELSE
        LDA MOS_ACIA_COPY : AND #&FF EOR ACIA_INTERRUPTS : STA ACIA_CONTROL
    ENDIF
    LDA #VIA_T1 + VIA_T2 : STA USERVIA_IFR
    LDA #VIA_ENABLE + VIA_T2 + IF(is_scheduled, 0, VIA_T1) : STA USERVIA_IER
    CLC
    .raster__done
    CLI
    .raster__end
ENDMACRO

\ Emits nothing. In each frame, `handler` is to follow the handler `earlier`.
MACRO RASTER_CHAIN earlier, handler, line, column
    INCLUDE "stdlib/raster_state.asm"
    RASTER__PLACE handler, line, column, SHARED(RASTER__KEY("keeps", earlier), FALSE)
    clock = SHARED(RASTER__KEY("clock", earlier), -1)
    SHARE RASTER__KEY("clock", handler), clock
    SHARE RASTER__KEY("first", handler), SHARED(RASTER__KEY("first", earlier), -1)
    SHARE RASTER__KEY("is chained", handler), TRUE
    SHARE RASTER__KEY("next", earlier), handler
    SHARE RASTER__KEY("next origin", earlier), SHARED(RASTER__KEY("origin", handler), 0)
    before = RASTER__AFTER(clock, SHARED(RASTER__KEY("position", earlier), 0))
    IF clock < 0
        ERROR "no RASTER_START or RASTER_CHAIN leads to the earlier handler"
    ELIF RASTER__AFTER(clock, RASTER_POSITION(line, column)) < before + LINE_CYCLES
        ERROR "this must be a line or more after the earlier handler, and before the first one"
    ELIF is_scheduled
        RASTER__SCHEDULE_CHAIN earlier, handler
    ENDIF
    ASSERT SHARED(RASTER__KEY("next", earlier), handler) = handler
ENDMACRO

\ Starts a handler and saves the registers. The next instruction starts on the cycle asked for.
\ If it cannot, the frame is counted as late, and with skip_late the handler does not run.
MACRO RASTER_ENTER window = 0, skip_late = FALSE
    INCLUDE "stdlib/raster_state.asm"
    BBC__NEEDS_CHIPS "RASTER_ENTER"
    .raster__handler
    ASSUME INTERRUPT
    IF SHARED(RASTER__KEY("keeps", raster__handler), FALSE)
        RASTER__PASS_ON raster__handler
    ENDIF
    LDA MOS_IRQ_A : PHA
    TXA : PHA
    TYA : PHA
    RASTER__SYNC raster__handler, window, IF(skip_late, "exit", "carry on"), 0
ENDMACRO

MACRO RASTER_EXIT
    PLA : TAY
    PLA : TAX
    PLA
    RTI
ENDMACRO

\ For a handler that saves its own registers: the waiting alone. Changes A and the flags.
\ Outside the window it counts the frame as late, and jumps to `late`.
MACRO RASTER_COMPENSATE handler, late, window = 0
    INCLUDE "stdlib/raster_state.asm"
    BBC__NEEDS_CHIPS "RASTER_COMPENSATE"
    IF SHARED(RASTER__KEY("keeps", handler), FALSE)
        ERROR "keep_mos needs a handler that starts with RASTER_ENTER"
    ENDIF
    RASTER__SYNC handler, window, "jump", late
ENDMACRO

\ In a handler, after code of any length. The next instruction starts at line:column.
\ If that has gone, the frame is counted as late, and the handler carries on.
MACRO RASTER_WAIT line, column, clobber = ""
    INCLUDE "stdlib/raster_state.asm"
    RASTER__NEEDS_START "RASTER_WAIT"
    SHARE "raster has waits", TRUE
    position = RASTER_POSITION(line, column)
    IF ARGUMENT__IS_WHOLE(line, 0, 2 * FRAME_LINES - 1) AND ARGUMENT__IS_WHOLE(column, 0, 127)
        RASTER__WAIT position MOD FRAME_CYCLES, clobber
    ELSE
        ERROR "the line must be from 0 to 623 and the column from 0 to 127"
    ENDIF
ENDMACRO

\ From the next frame on, `handler` and its chain run in place of the first handler and its chain.
MACRO RASTER_SWITCH handler, line, column, clobber = ""
    INCLUDE "stdlib/raster_state.asm"
    RASTER__NEEDS_START "RASTER_SWITCH"
    RASTER__PLACE_FIRST handler, line, column, SHARED("raster start keeps", FALSE)
    SHARE RASTER__KEY("switch", handler), P%
    SHARE "raster is scheduled", TRUE
    SHARE "raster first can change", TRUE
    CLOBBER__SAVE clobber
    CLOBBER__SAVE_XY clobber
    LDA current_request : EOR #request_size : TAY
    RASTER__WRITE_REQUEST handler
    STY current_request
    JSR SHARED("raster hurry", &FFFF)
    CLOBBER__RESTORE_XY clobber
    CLOBBER__RESTORE clobber
ENDMACRO

\ From the next frame on, `handler` starts X lines below `first`, but never below `last`.
MACRO RASTER_MOVE handler, first, last, clobber = ""
    INCLUDE "stdlib/raster_state.asm"
    RASTER__NEEDS_START "RASTER_MOVE"
    RASTER__ALLOW_MOVES handler, first, last
    CLOBBER__SAVE clobber
    IF SHARED(RASTER__KEY("is chained", handler), FALSE)
        RASTER__LINES_FROM_X handler, first, last
        STA SHARED(RASTER__KEY("wanted lines", handler), &FFFF)
    ELSE
        SHARE "raster first can change", TRUE
        CLOBBER__SAVE_XY clobber
        LDY current_request
        ASSUME Y, 0, request_size
        LDA request_handler,Y : CMP #LO(handler) : BNE raster__not_running
        LDA request_handler + 1,Y : CMP #HI(handler) : BNE raster__not_running
        RASTER__LINES_FROM_X handler, first, last
        STA request_lines,Y
        JSR SHARED("raster hurry", &FFFF)
        .raster__not_running
        CLOBBER__RESTORE_XY clobber
    ENDIF
    CLOBBER__RESTORE clobber
ENDMACRO

\ Loads A with the number of late frames since RASTER_START, modulo 256.
MACRO RASTER_LATE
    INCLUDE "stdlib/raster_state.asm"
    RASTER__NEEDS_START "RASTER_LATE"
    LDA late_count
ENDMACRO

\ Gives the machine back to the MOS, with interrupts on. Changes A and the flags.
MACRO RASTER_STOP
    INCLUDE "stdlib/raster_state.asm"
    RASTER__NEEDS_START "RASTER_STOP"
    SEI
    LDA is_running : BEQ raster__stopped
    LDA #0 : STA is_running
    IF first_can_change : STA is_first_next : ENDIF
    LDA #VIA_ALL : STA USERVIA_IER
    LDA #VIA_T1 + VIA_T2 : STA USERVIA_IFR
    RASTER__RESTORE_MOS
    .raster__stopped
    CLI
ENDMACRO

MACRO RASTER__PLACE handler, line, column, keeps_mos
    position = RASTER_POSITION(line, column)
    IF line < 0 OR line > 311 OR column < 0 OR column > 127 OR position <> INT(position)
        ERROR "the line must be from 0 to 311 and the column from 0 to 127"
    ELIF SHARED(RASTER__KEY("origin", handler), -1) < 0
        ERROR "the handler must start with RASTER_ENTER, or use RASTER_COMPENSATE"
    ELIF SHARED(RASTER__KEY("position", handler), position) <> position
        ERROR "this handler already has another position; give each its own, or use RASTER_MOVE"
    ELIF SHARED(RASTER__KEY("keeps", handler), keeps_mos) <> keeps_mos
        ERROR "this handler is already started with another keep_mos"
    ENDIF
    SHARE RASTER__KEY("position", handler), position
    SHARE RASTER__KEY("keeps", handler), keeps_mos
ENDMACRO

MACRO RASTER__PLACE_FIRST handler, line, column, keeps_mos
    RASTER__PLACE handler, line, column, keeps_mos
    SHARE RASTER__KEY("clock", handler), SHARED(RASTER__KEY("origin", handler), 0)
    SHARE RASTER__KEY("first", handler), handler
    IF is_scheduled AND SHARED(RASTER__KEY("is chained", handler), FALSE)
        ERROR "this handler is in a chain, so it cannot also be the first of the frame"
    ELIF first_can_change AND SHARED("raster start keeps", keeps_mos) <> keeps_mos
        ERROR "with RASTER_SWITCH or RASTER_MOVE, every RASTER_START must have the same keep_mos"
    ENDIF
ENDMACRO

MACRO RASTER__NEEDS_START name
    IF SHARED("raster saved", -1) < 0 : ERROR name + " needs a RASTER_START in the source" : ENDIF
ENDMACRO

\ Every RASTER_START uses the variables and routines of the first.
MACRO RASTER__VARIABLES
    FITPAGE                             \ neither JMP (old_irq1v) nor an index may cross a page
        SHARE "raster saved", P%
        FOR address, state, IF(is_scheduled, scheduled_state_end, plain_state_end) - 1
            EQUB 0
        NEXT
    ENDPAGE
ENDMACRO

\ Starts the timer whose low byte is at `timer`, to run out at the position `origin`, or a whole
\ number of periods later: the first time that is `least` cycles or more away.
MACRO RASTER__SET_TIMER timer, locked, origin, period, least
    started = SHARED("vsync locked " + STR$(locked), 0) + CYCLES(locked, raster__started)
    wait = RASTER__AFTER(started + RASTER__TIMER_LAG() + least, origin) MOD period + least
    LDA #LO(wait / COUNT_CYCLES) : STA timer
    LDA #HI(wait / COUNT_CYCLES) : STA timer + 1
    .raster__started
ENDMACRO

\ The same for a T1, which then runs out once in every period.
MACRO RASTER__RUN_T1 timer, locked, origin, period, least
    RASTER__SET_TIMER timer, locked, origin, period, least
    latch = period / COUNT_CYCLES - LATCH_SHORTFALL
    LDA #LO(latch) : STA timer + USERVIA_T1LL - USERVIA_T1CL
    LDA #HI(latch) : STA timer + USERVIA_T1LH - USERVIA_T1CL
ENDMACRO
