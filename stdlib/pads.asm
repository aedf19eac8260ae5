\ The pads of delay.asm and cpc_delay.asm, which include this. On a CPC, times are in NOPs.
\ A pad asks the analysis how long it must wait, and is then a DELAY of that length.

\ Waits until n cycles after the label `from`.
MACRO PAD_TO from, n, clobber = ""
    DELAY__PAD PADDING(from, n), clobber
ENDMACRO

\ Anywhere in the loop at `label`: waits so that each trip takes `period` cycles.
MACRO PAD_LOOP label, period, clobber = ""
    DELAY__PAD LOOPPADDING(label, period), clobber
ENDMACRO

MACRO WAIT_LINES lines, clobber = ""
    DELAY RASTER_POSITION(lines, 0), clobber
ENDMACRO

\ Waits until the beam is at line:column. Lines from 312 on are in the next frame.
MACRO WAIT_BEAM line, column, clobber = ""
    DELAY__PAD BEAMPADDING(RASTER_POSITION(line, column)), clobber
ENDMACRO
