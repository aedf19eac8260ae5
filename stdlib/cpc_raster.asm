\ For the Amstrad CPC: finding the beam, to the NOP.
\ Two lines into vsync the gate array interrupts. A HALT takes that with no jitter, since it repeats
\ a fetch of one NOP.
INCLUDE "stdlib/cpc_delay.asm"

\ Waits for the start of vsync, to within 8 NOPs. Changes A, B and the flags.
MACRO WAIT_VSYNC
    LD B,&F5                            \ the PPI's port B has vsync in bit 0
    .vsync__during
    IN A,(C) : RRA : JR C,vsync__during
    .vsync__before
    IN A,(C) : RRA : JR NC,vsync__before
ENDMACRO

\ Ends with interrupts off and the beam known, within three frames. Changes A, B, HL and the flags.
\ It needs the lower ROM off and the firmware's frame. EI gives the machine back to the firmware.
MACRO RASTER_LOCK
    DI
    IM 1
    LD HL,(&38) : PUSH HL
    LD HL,&C9FB : LD (&38),HL           \ EI : RET
    EI
    \ An interrupt that is taken late upsets the gate array's count of lines until the next vsync.
    WAIT_VSYNC
    WAIT_VSYNC
    HALT
    DI
    ASSUME BEAM, RASTER_POSITION(2, 7)
    POP HL : LD (&38),HL
ENDMACRO
