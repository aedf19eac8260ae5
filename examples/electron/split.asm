\ An Electron's screen in mode 1, with colour bars that start on the same cycle in every frame.
\ beamlock split.asm -do split.ssd -boot Split

MACHINE "electron-contended"
INCLUDE "stdlib/electron_raster.asm"
INCLUDE "stdlib/hardware.asm"

MODE = 1
FIRST_BAR = ELECTRON_LINE(120)
BARS = 48
frames = &70

ORG &2000
.start
    LDA #22 : JSR OSWRCH : LDA #MODE : JSR OSWRCH
    SPLIT_START split
.idle
    JMP idle

.split
    SPLIT_ENTER MODE, display_end
    LDX #BARS - 1
    \ The CPU has the RAM only in the border, so that is where each colour changes.
    WAIT_BEAM FIRST_BAR - 1, 0, "AF"
.bar
    LDA first_bytes,X : STA ELECTRON_PALETTE
    LDA second_bytes,X : STA ELECTRON_PALETTE + 1
    PAD_LOOP bar, 128, "AF"
    DEX : BPL bar
    SPLIT_EXIT

\ The top of the screen is blue.
.display_end
    LDA #ELECTRON_PALETTE_0(4, 1, 3, 7) : STA ELECTRON_PALETTE
    LDA #ELECTRON_PALETTE_1(4, 1, 3, 7) : STA ELECTRON_PALETTE + 1
    INC frames
    SPLIT_EXIT

ALIGN &80
.first_bytes
FOR n, 0, BARS - 1 : EQUB ELECTRON_PALETTE_0(n DIV 6, 1, 3, 7) : NEXT
.second_bytes
FOR n, 0, BARS - 1 : EQUB ELECTRON_PALETTE_1(n DIV 6, 1, 3, 7) : NEXT

SAVE "Split", start, P%
