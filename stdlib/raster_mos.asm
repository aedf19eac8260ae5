\ For raster.asm's own use: taking interrupts from the MOS, sharing them, and giving them back.
INCLUDE "stdlib/raster_sync.asm"

\ The MOS can be busy with an interrupt for over a thousand cycles. So one that comes less than this
\ before the raster's waits until the handler is done.
FUNCTION RASTER__HOLD_BACK() = 2048

\ A RASTER_START that follows another saves nothing.
MACRO RASTER__SAVE_MOS
    LDA is_running : BNE raster__saved
    RASTER__COPY_WORD IRQ1V, old_irq1v
    LDA SYSVIA_IER : STA old_system_ier
    LDA USERVIA_IER : STA old_user_ier
    LDA USERVIA_ACR : STA old_user_acr
    RASTER__COPY_WORD SYSVIA_T1LL, old_tick_latch
    .raster__saved
ENDMACRO

MACRO RASTER__RESTORE_MOS
    RASTER__COPY_WORD old_irq1v, IRQ1V
    LDA old_user_acr : STA USERVIA_ACR
    RASTER__COPY_WORD old_tick_latch, SYSVIA_T1LL
    RASTER__ENABLE_MOS 0
ENDMACRO

\ `taken` is the User VIA's interrupts that the raster has.
MACRO RASTER__ENABLE_MOS taken
    LDA old_system_ier : STA SYSVIA_IER
    LDA old_user_ier
    IF taken <> 0 : AND #&FF EOR taken : ENDIF
    STA USERVIA_IER
    LDA MOS_ACIA_COPY : STA ACIA_CONTROL
ENDMACRO

\ Without interlace, mode 7 has no picture.
MACRO RASTER__MEND_MODE_7
    LDA MOS_SCREEN_MODE : CMP #7 : BNE raster__mended
    LDA #CRTC_INTERLACE : STA CRTC_ADDRESS
    LDA #CRTC_TELETEXT_INTERLACE : STA CRTC_DATA
    .raster__mended
ENDMACRO

\ Puts the MOS's clock in step, at two ticks a frame. One of them is just too soon to be held back,
\ so even the longest handler covers only the other, and none is lost.
MACRO RASTER__KEEP_MOS locked, origin
    tick = origin - RASTER__HOLD_BACK() * 3 / 2
    RASTER__RUN_T1 SYSVIA_T1CL, locked, tick, FRAME_CYCLES / 2, FRAME_CYCLES / 2
    RASTER__ENABLE_MOS VIA_T1 + VIA_T2
ENDMACRO

\ At the top of a handler: gives the MOS an interrupt that is not the raster's, or holds it back.
MACRO RASTER__PASS_ON handler
    uses_t2 = is_scheduled OR SHARED(RASTER__KEY("is chained", handler), FALSE)
    flag = IF(uses_t2, VIA_T2, VIA_T1)
    LDA IF(uses_t2, USERVIA_T2CH, USERVIA_T1CH)
    CMP #HI(RASTER__HOLD_BACK() / COUNT_CYCLES) : BCC raster__due
    LDA USERVIA_IFR : AND #flag : BNE raster__due
    JMP SHARED("raster to mos", &FFFF)
    .raster__due
    LDA USERVIA_IFR : AND #flag : BEQ raster__due
ENDMACRO

\ Goes on to the MOS's handler. Two ticks a frame is a little too fast, so to keep TIME true this
\ drops one in every 625.
MACRO RASTER__TO_MOS_ROUTINE
    round = MOS_TICK_COUNTS / (MOS_TICK_COUNTS - FRAME_COUNTS / 2)
    ASSERT round = 625
    \ A tick is counted if the MOS has taken one since the last, so the one after a drop is not.
    counted = round - 1
    ASSERT LO(counted) <> 0
    .raster__left
    EQUB LO(counted), HI(counted) + 1
    .raster__last_switch
    EQUB 0

    SHARE "raster to mos", P%
    ASSERT VIA_T1 = &40
    BIT SYSVIA_IFR : BVC raster__pass
    LDA MOS_CLOCK_SWITCH : CMP raster__last_switch : BEQ raster__pass
    STA raster__last_switch
    DEC raster__left : BNE raster__pass
    DEC raster__left + 1 : BNE raster__pass
    RASTER__SET_WORD raster__left, counted + 256
    BIT SYSVIA_T1CL                     \ clears its flag
    LDA MOS_IRQ_A
    RTI
    .raster__pass
    ASSUME TARGET, &FFFF                \ somewhere outside the source
    JMP (old_irq1v)
ENDMACRO
