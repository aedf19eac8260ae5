\ For raster.asm's own use: taking out the jitter.
\
\ Times count from the handler's origin: the end of a read that would find its timer just reloaded.
\ A read ends on an even cycle, and T1 falls by 1 in every 2.
INCLUDE "stdlib/vsync.asm"

\ when_late is 0 to carry on, TRUE for RASTER_EXIT, or 1 to jump to `late`.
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
    usual = (longest_wait + cmos_jump - nmos_jump) DIV 2 + 1
    \ The MOS turns interrupts off for some hundreds of cycles in an OSBYTE or OSWORD.
    keeps_mos = SHARED("raster keeps " + STR$(handler), FALSE)
    counts = window - (window = 0) * (usual - keeps_mos * (512 - usual))
    longest_slide = 26
    is_wide = counts > longest_slide
    slide = counts + is_wide * (counts - longest_slide)

    soonest = (taken + mos + nmos_jump + MINCYCLES(handler, raster__read) + 1) AND -2
    first_read = soonest - is_wide * 2 * (counts - slide + 1)
    high_read = first_read + COST("CMP #0 : NOP") + MAXCYCLES(raster__inside, raster__high)
    on_time = high_read + COST("CMP #0 : BEQ 0")
    armed = on_time + CYCLES(raster__on_time, raster__armed)
    position = SHARED("raster position " + STR$(handler), -1)
    \ The beam's column is even at phase 0, which is what the origin must be.
    last_wait = 3 + ((armed + 3 + position) AND 1)
    frame = 312 * 128
    origin = (position - armed - last_wait + frame) MOD frame
    SHARE "raster origin " + STR$(handler), origin
    clock = SHARED("raster clock " + STR$(handler), origin)
    at_origin = frame / 2 - 2 - (origin - clock + frame) MOD frame / 2
    earliest = at_origin - first_read / 2

    IF window < 0 OR window > 8192 OR window <> INT(window)
        ERROR "the window is a whole number of microseconds up to 8192, but is " + STR$(window)
    ELSE
        CLD
        IF is_wide
            .raster__coarse
            LDA &FE65 : PHA             \ high first: a borrow between the two costs only a trip
            LDA &FE64
            .raster__polled
            ASSUME PHASE, 0
            limit = earliest + MINCYCLES(raster__polled, raster__read) / 2 + 1
            CMP #LO(limit) : PLA : SBC #HI(limit) : BCS raster__coarse
            ASSERT PERIOD(raster__coarse) <= slide
        ENDIF
        LDA #LO(earliest) : SEC : SBC &FE64
        .raster__read
        CMP #slide : BCS raster__late
        .raster__inside
        ASSUME PHASE, 0 : ASSUME A, 0, slide - 1
        STA raster__branch + 1
        FITPAGE
            .raster__branch
            BCC P% + 2
            RASTER__TABLE earliest, slide
            LDA &FE65
            .raster__high
            CMP #HI(at_origin - high_read / 2) : BEQ raster__on_time
            .raster__late
            RASTER__WHEN_LATE handler, when_late, late
            .raster__on_time
            ASSUME PHASE, 1
            RASTER__ARM_NEXT handler, origin + on_time
            .raster__armed
            IF last_wait = 3 : BIT &00 : ELSE : NOP : NOP : ENDIF
        ENDPAGE
        IF position >= 0 : ASSUME BEAM, position : ENDIF
    ENDIF
ENDMACRO

\ Each count that has gone skips a NOP.
MACRO RASTER__TABLE earliest, slide
    FOR gone, 0, slide - 1
        REMARK "T1 = &" + STR$~(earliest - gone) + ": wait " + STR$(COST("NOP") * (slide - 1 - gone))
        IF gone < slide - 1 : NOP : ENDIF
    NEXT
ENDMACRO

MACRO RASTER__WHEN_LATE handler, when_late, late
    counter = SHARED("raster late", -1)
    IF counter >= 0 : INC counter : ENDIF
    IF when_late = 0
        SYNC_1MHZ : BIT &00             \ the handler's own counts hold even now
    ELSE
        RASTER__ARM_NEXT handler, SHARED("raster position " + STR$(handler), 0)
        IF when_late = TRUE : RASTER_EXIT : ELSE : JMP late : ENDIF
    ENDIF
ENDMACRO

\ In a chain, sets T2 and IRQ1V for the handler that comes next. `now` is the beam's position.
MACRO RASTER__ARM_NEXT handler, now
    following = SHARED("raster next " + STR$(handler), -1)
    .raster__arm
    IF following >= 0
        frame = 312 * 128
        clock = SHARED("raster clock " + STR$(handler), 0)
        due = (SHARED("raster next origin " + STR$(handler), 0) - clock + frame) MOD frame
        started = (now - clock + frame) MOD frame + MINCYCLES(raster__arm, raster__started)
        \ If the time has already come, a wide window may still take it in.
        count = (due - started - 6) DIV 2 AND due > started + 6
        LDA #LO(count) : STA &FE68
        LDA #HI(count) : STA &FE69
        .raster__started
        RASTER__VECTOR following
    ELIF SHARED("raster is chained " + STR$(handler), FALSE)
        BIT &FE68                       \ clears T2's flag
        RASTER__VECTOR SHARED("raster first " + STR$(handler), 0)
    ENDIF
ENDMACRO

MACRO RASTER__VECTOR handler
    LDA #LO(handler) : STA &0204
    LDA #HI(handler) : STA &0205
ENDMACRO
