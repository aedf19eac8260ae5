\ For raster.asm's own use: taking out the jitter.
\
\ Times count from the handler's origin: the end of a read that would find its timer just reloaded.
\ A read ends on an even cycle, and a timer falls by 1 in every 2.
INCLUDE "stdlib/vsync.asm"

FUNCTION RASTER__KEY(fact, handler) = "raster " + fact + " " + STR$(handler)

\ The cycles from one position to the next time that the beam is at another.
FUNCTION RASTER__AFTER(from, to) = (to - from + RASTER_POSITION(4 * 312, 0)) MOD RASTER_POSITION(312, 0)

\ A timer that is set to n has its origin this long, and n counts, after the write.
FUNCTION RASTER__TIMER_LAG() = 6

\ when_late is "carry on", "exit", or "jump" to `late`.
MACRO RASTER__SYNC handler, window, when_late, late
    \ The flag rises 3 cycles before the origin, and the CPU needs 1 more to see it.
    taken = -2
    mos = COST("BRK : STA &FC : PLA : PHA : AND #0 : BNE 0") - 1
    \ One binary runs on both CPUs, so the window reaches from the NMOS JMP (IRQ1V) to the CMOS.
    nmos_jump = 5
    cmos_jump = 6
    \ The flag may just miss one instruction's last cycle, stretched to 3, and then wait for the
    \ longest: 8 cycles (undocumented) with 4 of them stretched, starting on the right phase.
    longest_wait = 3 + 8 + 4
    usual = (longest_wait + cmos_jump - nmos_jump) DIV COUNT_CYCLES + 1
    \ The MOS turns interrupts off for some hundreds of cycles in an OSBYTE or OSWORD.
    keeps_mos = SHARED(RASTER__KEY("keeps", handler), FALSE)
    counts = IF(window <> 0, window, IF(keeps_mos, 512, usual))
    SHARE RASTER__KEY("window", handler), counts * COUNT_CYCLES
    \ A wide window is polled down to a slide that can take in two trips of the polling.
    longest_slide = 26
    is_wide = counts > longest_slide
    slide = IF(is_wide, longest_slide, counts)

    soonest = (taken + mos + nmos_jump + MINCYCLES(handler, raster__read) + 1) AND -2
    first_read = soonest + IF(is_wide, (counts - slide + 1) * COUNT_CYCLES, 0)
    high_read = first_read + COST("CMP #0 : NOP") + MAXCYCLES(raster__inside, raster__high)
    on_time = high_read + COST("CMP #0 : BEQ 0")
    armed = on_time + CYCLES(raster__on_time, raster__armed)
    position = SHARED(RASTER__KEY("position", handler), -1)
    \ The beam's column is even at phase 0, which is what the origin must be.
    last_wait = IF((position - armed) MOD 2, 3, 4)
    lead = armed + last_wait
    origin = RASTER__AFTER(lead, position)
    SHARE RASTER__KEY("lead", handler), lead
    SHARE RASTER__KEY("origin", handler), origin

    \ T1 is at its latch at the first handler's origin. T2 has no latch, and counts on below 0.
    clock = SHARED(RASTER__KEY("clock", handler), origin)
    timer = IF(is_scheduled, USERVIA_T2CL, USERVIA_T1CL)
    at_origin = IF(is_scheduled, &10000 - LATCH_SHORTFALL, RASTER__T1_AT(origin, clock))
    earliest = at_origin - first_read / COUNT_CYCLES

    IF NOT(ARGUMENT__IS_WHOLE(window, 0, 8192))
        ERROR "the window is a whole number of microseconds up to 8192, but is " + STR$(window)
    ELSE
        CLD
        IF is_wide
            .raster__coarse
            LDA timer + 1 : PHA         \ high first: a borrow between the two costs only a trip
            LDA timer
            .raster__polled
            ASSUME PHASE, 0
            limit = earliest + MINCYCLES(raster__polled, raster__read) / COUNT_CYCLES + 1
            CMP #LO(limit) : PLA : SBC #HI(limit) : BCS raster__coarse
            ASSERT 2 * PERIOD(raster__coarse) <= slide * COUNT_CYCLES
        ENDIF
        LDA #LO(earliest) : SEC : SBC timer
        .raster__read
        CMP #slide : BCS raster__late
        .raster__inside
        ASSUME PHASE, 0 : ASSUME A, 0, slide - 1
        STA raster__branch + 1
        FITPAGE
            .raster__branch
            BCC P% + 2
            RASTER__TABLE IF(is_scheduled, "T2", "T1"), earliest, slide
            LDA timer + 1
            .raster__high
            CMP #HI(at_origin - high_read / COUNT_CYCLES) : BEQ raster__on_time
            .raster__late
            RASTER__WHEN_LATE handler, when_late, late
            .raster__on_time
            ASSUME PHASE, 1
            RASTER__ARM_NEXT handler, origin + on_time
            .raster__armed
            IF last_wait = 3 : BIT &00 : ELSE : NOP : NOP : ENDIF
        ENDPAGE
        IF position >= 0 : RASTER__ASSUME_BEAM handler, position : ENDIF
    ENDIF
ENDMACRO

\ What a read of T1 that ends at `position` gives, if T1 has its origin at `clock`.
FUNCTION RASTER__T1_AT(position, clock) = (RASTER_POSITION(312, 0) - RASTER__AFTER(clock, position)) / 2 - 2

\ Each count that has gone skips a NOP.
MACRO RASTER__TABLE timer_name, earliest, slide
    ASSERT COST("NOP") = COUNT_CYCLES
    FOR gone, 0, slide - 1
        wait = (slide - 1 - gone) * COUNT_CYCLES
        REMARK timer_name + " = &" + STR$~(earliest - gone) + ": wait " + STR$(wait)
        IF wait > 0 : NOP : ENDIF
    NEXT
ENDMACRO

MACRO RASTER__ASSUME_BEAM handler, position
    highest = position - SHARED(RASTER__KEY("lines above", handler), 0) * LINE_CYCLES
    lowest = position + SHARED(RASTER__KEY("lines below", handler), 0) * LINE_CYCLES
    ASSUME BEAM, highest, lowest, LINE_CYCLES
ENDMACRO

MACRO RASTER__WHEN_LATE handler, when_late, late
    IF SHARED("raster saved", -1) >= 0 : INC late_count : ENDIF
    IF is_scheduled : RASTER__MOVE_VARIABLES handler : ENDIF
    IF when_late = "carry on"
        SYNC_1MHZ : BIT &00             \ the handler's own counts hold even now
    ELSE
        RASTER__ARM_NEXT handler, SHARED(RASTER__KEY("position", handler), 0)
        IF when_late = "exit" : RASTER_EXIT : ELSE : JMP late : ENDIF
    ENDIF
ENDMACRO

\ In a chain, sets T2 and IRQ1V for the handler that comes next. `now` is the beam's position.
MACRO RASTER__ARM_NEXT handler, now
    following = SHARED(RASTER__KEY("next", handler), -1)
    .raster__arm
    IF is_scheduled
        RASTER__SCHEDULE_NEXT handler, following
    ELIF following >= 0
        clock = SHARED(RASTER__KEY("clock", handler), 0)
        next_origin = RASTER__AFTER(clock, SHARED(RASTER__KEY("next origin", handler), 0))
        started = RASTER__AFTER(clock, now) + MINCYCLES(raster__arm, raster__started)
        wait = next_origin - started - RASTER__TIMER_LAG()
        \ If the time has already come, a wide window may still take it in.
        RASTER__SET_WORD USERVIA_T2CL, IF(wait > 0, wait DIV COUNT_CYCLES, 0)
        .raster__started
        RASTER__VECTOR following
    ELIF SHARED(RASTER__KEY("is chained", handler), FALSE)
        BIT USERVIA_T2CL                \ clears its flag
        RASTER__VECTOR SHARED(RASTER__KEY("first", handler), 0)
    ENDIF
ENDMACRO

\ Polls T1 until it is below a limit. That leaves it known to within a trip, and a slide takes out
\ the rest, as at the start of a handler.
MACRO RASTER__WAIT position, clobber
    trip = IF(is_scheduled, 32, 22)
    slide = trip / COUNT_CYCLES
    last_wait = IF(position MOD 2, COST("BIT 0"), 0)
    pulls = IF(CLOBBER__KEEPS(clobber, "A"), 1, 0) + IF(CLOBBER__KEEPS(clobber, "F"), 1, 0)
    \ From the last read to the end: at least, and if T1 was at its earliest.
    least = COST("CMP #0 : NOP : STA &1000 : BCC 0 : BCC 0") + last_wait + pulls * COST("PLA")
    most = least + trip - COUNT_CYCLES
    clock = IF(is_scheduled, 0, SHARED("raster start clock", 0))
    earliest = RASTER__T1_AT(position - most, clock)
    between_reads = CYCLES(raster__high, raster__read)
    limit = (earliest + between_reads / COUNT_CYCLES + 1) MOD FRAME_COUNTS

    .raster__wait
    CLOBBER__SAVE clobber
    CLD
    IF is_scheduled
        \ T1 may reload on the way. The limit is still ahead for as long as its high byte is no
        \ further off than it was when the handler started.
        LDA entered : SEC : SBC #(HI(limit) + HI(FRAME_COUNTS) - 1) MOD HI(FRAME_COUNTS)
        RASTER__ADD_FRAME_IF_NEGATIVE
        STA raster__ahead + 1
    ENDIF
    FITPAGE
        .raster__poll
        LDA USERVIA_T1CL
        .raster__low
        ASSUME PHASE, 0
        SEC : SBC #CYCLES(raster__low, raster__high) / COUNT_CYCLES     \ as it is at the next read
        CMP #LO(limit) : LDA USERVIA_T1CH
        .raster__high
        ASSUME PHASE, 0
        SBC #HI(limit)
        IF is_scheduled
            RASTER__ADD_FRAME_IF_NEGATIVE
            .raster__ahead
            CMP #0 : BCC raster__poll
        ELSE
            BCS raster__poll
        ENDIF
        just_gone = IF(is_scheduled, HI(FRAME_COUNTS) - 1, LO(-1))
        CMP #just_gone : BNE raster__late
        LDA #LO(earliest) : SEC : SBC USERVIA_T1CL
        .raster__read
        CMP #slide : BCS raster__late
        ASSUME PHASE, 0 : ASSUME A, 0, slide - 1
        STA raster__branch + 1
        .raster__branch
        BCC P% + 2
        RASTER__TABLE "T1", earliest, slide
        BCC raster__on_time
        .raster__late
        INC late_count
        BIT SYSVIA_IER                  \ the phase is as it would have been
        .raster__on_time
        ASSUME PHASE, 0
        IF last_wait > 0 : BIT &00 : ENDIF
        CLOBBER__RESTORE clobber
    ENDPAGE
    ASSUME BEAM, position
    ASSERT PERIOD(raster__poll) = trip
    SHARE "raster wait " + STR$(raster__wait), position
    SHARE "raster wait end " + STR$(raster__wait), P%
    needs = MAXCYCLES(raster__wait, raster__high) + between_reads + least
    SHARE "raster wait needs " + STR$(raster__wait), needs
ENDMACRO

MACRO RASTER__SET_WORD address, value
    LDA #LO(value) : STA address
    LDA #HI(value) : STA address + 1
ENDMACRO

MACRO RASTER__COPY_WORD from, to
    LDA from : STA to
    LDA from + 1 : STA to + 1
ENDMACRO

MACRO RASTER__VECTOR handler
    RASTER__SET_WORD IRQ1V, handler
ENDMACRO
