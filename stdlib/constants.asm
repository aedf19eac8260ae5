\ For the library's own use: the frame's measures, and bits of the registers.
\ A macro includes this in its own scope, so that none of these names is taken from the user.
INCLUDE "stdlib/hardware.asm"

LINE_CYCLES = 128
FRAME_LINES = 312
FRAME_CYCLES = FRAME_LINES * LINE_CYCLES
PULSE_CYCLES = 2 * LINE_CYCLES          \ of vsync

\ A VIA's timers count microseconds. A free-running one passes through its latch, 0 and -1.
COUNT_CYCLES = 2
FRAME_COUNTS = FRAME_CYCLES / COUNT_CYCLES
LATCH_SHORTFALL = 2

\ Bits of a VIA's IFR and IER
VIA_VSYNC = &02                         \ CA1, on the System VIA
VIA_T2 = &20
VIA_T1 = &40
VIA_ALL = &7F
VIA_ENABLE = &80

\ Bits of its ACR and PCR
ACR_TIMER_MODES = &E0
ACR_T1_RUNS_FREELY = &40
PCR_CA1_RISING = &01                    \ the flag then rises as vsync starts, not as it ends
PCR_CB2_HIGH = &E0                      \ CB2 is the light pen's strobe
PCR_CB2_LEVEL = &20

ACIA_INTERRUPTS = &A0                   \ bits of its control register
CRTC_TELETEXT_INTERLACE = &93           \ R8 in mode 7

\ MOS workspace, and its clock
MOS_ACIA_COPY = &0250
MOS_CLOCK_SWITCH = &0283                \ changes at each tick
MOS_SCREEN_MODE = &0355
MOS_TICK_COUNTS = 10000
