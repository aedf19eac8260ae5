\ Running on any machine: which CPU this is, and second processors.

\ Clears Z on a CMOS part, such as the Master's, and sets it on an NMOS part. Changes A and the
\ flags, and takes 4 cycles on both.
MACRO IS_CMOS
    LDA #0
    EQUB &1A                            \ INC A on CMOS; on NMOS it does nothing
ENDMACRO

\ For the load and execution addresses of SAVE. A file with plain ones goes to the second
\ processor if there is one, and never reaches the hardware.
FUNCTION HOST_ADDRESS(address) = &FF0000 + address

\ For the library's own use: what the machine that is being built for has.
FUNCTION BBC__IS_ELECTRON() = INSTR(MACHINE$, "electron") > 0
FUNCTION BBC__IS_SECOND_PROCESSOR() = MACHINE$ = "tube" OR MACHINE$ = "turbo"
FUNCTION BBC__HAS_NMOS_CPU() = CPU = 0 AND (MACHINE$ = "b" OR MACHINE$ = "bplus")
FUNCTION BBC__MAY_BE_NMOS() = BBC__HAS_NMOS_CPU() OR MACHINE$ = "b+master"

MACRO BBC__NEEDS_CHIPS name
    IF BBC__IS_ELECTRON() OR BBC__IS_SECOND_PROCESSOR()
        ERROR name + " needs the BBC's CRTC and VIAs, which the machine """ + MACHINE$ + """ lacks"
    ENDIF
ENDMACRO

MACRO BBC__NEEDS_FAST_RAM name
    IF BBC__IS_ELECTRON() : ERROR name + " needs a machine whose RAM has no waits" : ENDIF
ENDMACRO
