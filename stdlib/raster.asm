\ An interrupt on the same cycle of every frame.
\ The method is hexwab's, on an idea of tricky's.
\
\ The User VIA's T1 runs freely, once round in a frame, and is the clock that every handler reads.
\ It raises the frame's first interrupt, and T2 raises any others. The macros tell each other what
\ they know through SHARE, under the handler's address.
INCLUDE "stdlib/raster_sync.asm"

\ Does every stage, and ends with interrupts on. Changes A and the flags.
MACRO RASTER_START handler, line, column, keep_mos = FALSE
    VSYNC__NEEDS_BBC "RASTER_START"
    RASTER__PLACE handler, line, column, keep_mos <> 0
    origin = SHARED("raster origin " + STR$(handler), 0)
    SHARE "raster clock " + STR$(handler), origin
    SHARE "raster first " + STR$(handler), handler
    frame = 312 * 128

    SEI
    RASTER__SAVE_MOS
    LDA #&7F : STA &FE4E : STA &FE6E    \ no interrupts from either VIA
    LDA #0 : STA &FE68 : STA &FE69      \ T2 runs out now, not later
    LDA &FE6B : AND #&1F : ORA #&40 : STA &FE6B     \ T1 runs freely
    RASTER__VECTOR handler
    INTERLACE_OFF "AF"
    VSYNC_NARROW 312, "AF"
    .raster__narrowed
    ASSUME PHASE, 0
    RASTER__SET_TIMER &FE64, raster__narrowed, origin, frame
    IF keep_mos
        \ Two ticks a frame, one of them just too soon to be held back for the handler.
        RASTER__SET_TIMER &FE44, raster__narrowed, origin - 3072, frame / 2
        RASTER__ENABLE_MOS &9F
    ELSE
        LDA &0250 : AND #&5F : STA &FE08    \ the MOS's setting of the ACIA, without interrupts
    ENDIF
    LDA #&60 : STA &FE6D
    LDA #&E0 : STA &FE6E
    CLI
ENDMACRO

\ Emits nothing. In each frame, `handler` is to follow the handler `earlier`.
MACRO RASTER_CHAIN earlier, handler, line, column
    RASTER__PLACE handler, line, column, SHARED("raster keeps " + STR$(earlier), FALSE)
    SHARE "raster clock " + STR$(handler), SHARED("raster clock " + STR$(earlier), -1)
    SHARE "raster first " + STR$(handler), SHARED("raster first " + STR$(earlier), -1)
    SHARE "raster is chained " + STR$(handler), TRUE
    SHARE "raster next " + STR$(earlier), handler
    SHARE "raster next origin " + STR$(earlier), SHARED("raster origin " + STR$(handler), 0)
    clock = SHARED("raster clock " + STR$(earlier), -1)
    before = SHARED("raster position " + STR$(earlier), 0)
    frame = 312 * 128
    IF clock < 0
        ERROR "no RASTER_START or RASTER_CHAIN leads to the earlier handler"
    ELIF (line * 128 + column - clock + frame) MOD frame < (before - clock + frame) MOD frame + 128
        ERROR "this must be a line or more after the earlier handler, and before the first one"
    ENDIF
    ASSERT SHARED("raster next " + STR$(earlier), handler) = handler
ENDMACRO

\ Starts a handler and saves the registers. The next instruction starts on the cycle asked for.
\ If it cannot, the frame is counted as late, and with skip_late the handler does not run.
MACRO RASTER_ENTER window = 0, skip_late = FALSE
    VSYNC__NEEDS_BBC "RASTER_ENTER"
    .raster__handler
    ASSUME INTERRUPT
    IF SHARED("raster keeps " + STR$(raster__handler), FALSE)
        RASTER__PASS_ON raster__handler
    ENDIF
    LDA &FC : PHA                       \ where the MOS left A
    TXA : PHA
    TYA : PHA
    RASTER__SYNC raster__handler, window, skip_late <> 0, 0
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
    VSYNC__NEEDS_BBC "RASTER_COMPENSATE"
    IF SHARED("raster keeps " + STR$(handler), FALSE)
        ERROR "keep_mos needs a handler that starts with RASTER_ENTER"
    ENDIF
    RASTER__SYNC handler, window, 1, late
ENDMACRO

\ Loads A with the number of late frames since RASTER_START, modulo 256.
MACRO RASTER_LATE
    RASTER__NEEDS_START "RASTER_LATE"
    LDA SHARED("raster late", &FFFF)
ENDMACRO

\ Gives the machine back to the MOS, with interrupts on. Changes A and the flags.
MACRO RASTER_STOP
    RASTER__NEEDS_START "RASTER_STOP"
    saved = SHARED("raster saved", &FF00)
    SEI
    LDA saved + 7 : BEQ raster__stopped
    LDA #0 : STA saved + 7
    LDA #&7F : STA &FE6E
    LDA #&60 : STA &FE6D
    LDA saved : STA &0204
    LDA saved + 1 : STA &0205
    LDA saved + 4 : STA &FE6B
    LDA saved + 5 : STA &FE46
    LDA saved + 6 : STA &FE47
    RASTER__ENABLE_MOS &FF
    .raster__stopped
    CLI
ENDMACRO

MACRO RASTER__PLACE handler, line, column, keeps_mos
    position = line * 128 + column
    IF line < 0 OR line > 311 OR column < 0 OR column > 127 OR position <> INT(position)
        ERROR "the line must be from 0 to 311 and the column from 0 to 127"
    ELIF SHARED("raster origin " + STR$(handler), -1) < 0
        ERROR "the handler must start with RASTER_ENTER, or use RASTER_COMPENSATE"
    ELIF SHARED("raster position " + STR$(handler), position) <> position
        ERROR "this handler already has another position; give each position its own"
    ELIF SHARED("raster keeps " + STR$(handler), keeps_mos) <> keeps_mos
        ERROR "this handler is already started with another keep_mos"
    ENDIF
    SHARE "raster position " + STR$(handler), position
    SHARE "raster keeps " + STR$(handler), keeps_mos
ENDMACRO

MACRO RASTER__NEEDS_START name
    IF SHARED("raster saved", -1) < 0 : ERROR name + " needs a RASTER_START in the source" : ENDIF
ENDMACRO

\ Every RASTER_START uses the bytes of the first. One that follows another saves nothing.
MACRO RASTER__SAVE_MOS
    JMP raster__save
    ALIGN 2                             \ JMP (vector) must not straddle a page
    SHARE "raster saved", P%
    EQUW 0                              \ 0: IRQ1V
    EQUB 0, 0                           \ 2: the IER of the System VIA, and of the User VIA
    EQUB 0                              \ 4: the User VIA's ACR
    EQUW 0                              \ 5: the System VIA's T1 latch
    EQUB 0                              \ 7: whether a raster is running
    SHARE "raster late", P%
    EQUB 0
    .raster__save
    saved = SHARED("raster saved", &FF00)
    LDA saved + 7 : BNE raster__saved
    INC saved + 7
    LDA &0204 : STA saved
    LDA &0205 : STA saved + 1
    LDA &FE4E : STA saved + 2
    LDA &FE6E : STA saved + 3
    LDA &FE6B : STA saved + 4
    LDA &FE46 : STA saved + 5
    LDA &FE47 : STA saved + 6
    .raster__saved
    LDA #0 : STA SHARED("raster late", &FFFF)
ENDMACRO

MACRO RASTER__ENABLE_MOS user_via_mask
    saved = SHARED("raster saved", &FF00)
    LDA saved + 2 : STA &FE4E
    LDA saved + 3 : AND #user_via_mask : STA &FE6E
    LDA &0250 : STA &FE08
ENDMACRO

\ Starts the T1 at `timer`, to reload every `period` cycles, and once at the position `origin`.
MACRO RASTER__SET_TIMER timer, narrowed, origin, period
    started = 2 * 128 + CYCLES(narrowed, raster__started)
    \ A timer set to n reloads after n + 3 microseconds. One more period lets this code finish.
    count = ((origin - started - 6 + 2 * 312 * 128) MOD period + period) / 2
    LDA #LO(count) : STA timer
    LDA #HI(count) : STA timer + 1
    .raster__started
    LDA #LO(period / 2 - 2) : STA timer + 2
    LDA #HI(period / 2 - 2) : STA timer + 3
ENDMACRO

\ Gives the MOS an interrupt that is not the raster's. It can be busy with one for over a thousand
\ cycles, so any that comes just before the raster's waits until the handler is done.
MACRO RASTER__PASS_ON handler
    is_chained = SHARED("raster is chained " + STR$(handler), FALSE)
    timer_high = &FE65 - 4 * is_chained
    flag = &40 + &20 * is_chained
    LDA timer_high : CMP #HI(2048 / 2) : BCC raster__due
    LDA &FE6D : AND #flag : BNE raster__due
    ASSUME TARGET, &FFFF                \ somewhere outside the source
    JMP (SHARED("raster saved", &FF00))
    .raster__due
    LDA &FE6D : AND #flag : BEQ raster__due
ENDMACRO
