\ A small production in two parts, with music throughout, on one disc for the Model B and the Master.
\ beamlock demo.asm -do demo.ssd -boot Demo
\
\ Part 1 is Kefrens bars. The CRTC is told that every line is a frame of its own, so it shows the same
\ line of memory all the way down, and a bar is drawn into that between one line and the next.
\ Part 2 is a title, with the sea rising and falling behind it.
MACHINE "b+master"
INCLUDE "stdlib/raster.asm"
INCLUDE "stdlib/hardware.asm"
INCLUDE "stdlib/variables.asm"

screen = &3000
columns = 80                            \ of 2 pixels, and 8 bytes apart
bar_line = screen - columns * 8
bar_lines = 248
sway = 75                               \ the height of the sine table
high_tide = DISPLAY_LINE(50)

black = 0 : red = 1 : green = 2 : yellow = 3 : blue = 4 : magenta = 5 : cyan = 6 : white = 7

ZP_VAR "frames"
ZP_VAR "pointer", 2
ZP_VAR "slow_wave"
ZP_VAR "fast_wave"

MACRO CRTC register, value
    LDA #register : STA CRTC_ADDRESS
    LDA #value : STA CRTC_DATA
ENDMACRO

MACRO SHOW address
    CRTC CRTC_START_HIGH, HI(address / 8)
    CRTC CRTC_START_LOW, LO(address / 8)
ENDMACRO

\ In mode 2, a byte holds the bits of its two pixels in turn.
FUNCTION spread(colour) = (colour AND 1) + (colour AND 2) * 2 + (colour AND 4) * 4
FUNCTION pixels(left, right) = spread(left) * 2 + spread(right)
FUNCTION shown_as(logical, colour) = logical * 16 + (colour EOR 7)

ORG &1F00
GUARD bar_line
.start
    DISPLAY_MODE 2
    CRTC CRTC_CURSOR_START, 32          \ no cursor
    LDX #0
.print
    LDA title,X : JSR OSWRCH
    INX : CPX #title_end - title : BNE print
    LDA #0 : STA frames
    RASTER_START bars, DISPLAY_LINE(-28), 0
    RASTER_CHAIN sky, sea, high_tide, 84
    BCC play
    RTS

\ Each part lasts until `frames` has gone round.
.play
    JSR next_frame : BNE play
    RASTER_SWITCH sky, DISPLAY_LINE(-1), 10
.tide
    LDA frames : ASL A : TAY
    LDA sine,Y : ASL A : TAX
    RASTER_MOVE sea, high_tide, high_tide + 2 * sway
    JSR next_frame : BNE tide
    RASTER_SWITCH bars, DISPLAY_LINE(-28), 0
    JMP play

\ Waits for the music to count a frame, and loads A with the count.
.next_frame
    LDA frames
.same_frame
    CMP frames : BEQ same_frame
    LDA frames
    RTS

MACRO BAR_BYTE column, left, right
    LDY #column * 8 : LDA #pixels(left, right) : STA (pointer),Y
ENDMACRO

.bars
    RASTER_ENTER
    LDA #shown_as(black, black) : STA ULA_PALETTE
    JSR music
    RASTER_WAIT DISPLAY_LINE(-12), 0, "AF"

    \ The CRTC decides early in a line whether it is the frame's last. So the last line of the old
    \ frame is the time to make the next ones one line long.
    last_line = DISPLAY_LINE(-1)
    rest_of_frame = 312 - bar_lines
    INTERLEAVE "AXYF"
        WRITE_AT last_line, 10, CRTC_ADDRESS, CRTC_ROW_LINES
        WRITE_AT last_line, 20, CRTC_DATA, 0
        WRITE_AT last_line, 30, CRTC_ADDRESS, CRTC_V_TOTAL
        WRITE_AT last_line, 40, CRTC_DATA, 0
        SHOW bar_line
        CRTC CRTC_V_DISPLAYED, 1
        CRTC CRTC_V_SYNC, (rest_of_frame - DISPLAY_LINE(0)) / 8
        LDA #0
        FOR column, 0, columns - 1
            STA bar_line + column * 8
        NEXT
        LDA frames : STA slow_wave
        ASL A : EOR #&FF : STA fast_wave
    ENDINTERLEAVE

    LDX #bar_lines
    FITPAGE
.bar
    INC slow_wave : LDY slow_wave : LDA sine,Y
    LDY fast_wave : INY : INY : INY : STY fast_wave
    CLC : ADC sine,Y
    LSR A : TAY
    LDA column_low,Y : STA pointer
    LDA column_high,Y : STA pointer + 1
    BALANCE "AYF"
        BCS odd
        BAR_BYTE 0, blue, magenta
        BAR_BYTE 1, cyan, white
        BAR_BYTE 2, yellow, red
        BAR_BYTE 3, blue, black
        JMP drawn
    .odd
        LDY #0 : LDA (pointer),Y
        AND #pixels(white, 0) : ORA #pixels(0, blue) : STA (pointer),Y
        BAR_BYTE 1, magenta, cyan
        BAR_BYTE 2, white, yellow
        BAR_BYTE 3, red, blue
    .drawn
    ENDBALANCE
    PAD_LOOP bar, 128, "AYF"
    DEX : BNE bar
    ENDPAGE

    \ One frame of ordinary rows makes up the 312 lines, and has the vsync.
    ASSERT BEAM(P%) DIV 128 = DISPLAY_LINE(bar_lines - 1)
    CRTC CRTC_ROW_LINES, 7
    CRTC CRTC_V_TOTAL, rest_of_frame / 8 - 1
    RASTER_EXIT

.sky
    RASTER_ENTER
    CRTC CRTC_V_TOTAL, 312 / 8 - 1
    CRTC CRTC_V_DISPLAYED, 256 / 8
    CRTC CRTC_V_SYNC, (312 - DISPLAY_LINE(0)) / 8
    SHOW screen
    LDA #shown_as(black, black) : STA ULA_PALETTE
    JSR music
    RASTER_EXIT

\ Each change is made in the border, on whichever line the handler has been moved to.
.sea
    RASTER_ENTER
    LDX #surf_end - surf - 1
    FITPAGE
.wave
    LDA surf,X : STA ULA_PALETTE
    PAD_LOOP wave, 128, "AYF"
    DEX : BPL wave
    ENDPAGE
    RASTER_EXIT

\ Starts a note every 8 frames and a bass note every 32, and lets them fade. Its time varies.
melody = &80 : bass = &A0               \ the sound chip's first two voices
volume = &10
.music
    INC frames
    LDA frames : AND #7 : BNE fade
    LDA frames : LSR A : LSR A : LSR A : TAX
    LDA #melody : JSR start_note
    LDA frames : AND #31 : BNE fade
    LDA frames : ROL A : ROL A : ROL A : ROL A : AND #7 : ORA #bass_notes - notes : TAX
    LDA #bass : JSR start_note
.fade
    LDA frames : AND #7 : ASL A : ORA #melody + volume : JSR to_sound_chip
    LDA frames : AND #31 : LSR A : ORA #bass + volume
.to_sound_chip
    sound_on = 0 : sound_off = 8        \ for the latch on port B
    LDY #&FF : STY SYSVIA_DDRA
    STA SYSVIA_ORA_NH
    LDA #sound_on : STA SYSVIA_ORB
    DELAY 8 * 2, "AF"                   \ the chip needs 8 microseconds
    LDA #sound_off : STA SYSVIA_ORB
    RTS
.start_note
    ORA notes,X : JSR to_sound_chip
    LDA note_highs,X : JMP to_sound_chip

\ A letter is a number of semitones above the C below middle C, from "a" for none.
tune$ = "vy}y" + "vy}y" + "rvyv" + "rvyv" + "ty}y" + "ty}y" + "tx{x" + "tx{x" + "jjffmmhh"
FUNCTION divider(n) = INT(125000 / (130.81 * 2 ^ ((ASC(MID$(tune$, n + 1, 1)) - ASC("a")) / 12)))

ALIGN 256
.sine
    FOR n, 0, 255 : EQUB (sway + 0.99) * (1 + SIN(n * PI / 128)) / 2 : NEXT
.column_low
    FOR n, 0, sway : EQUB LO(bar_line + n * 8) : NEXT
.column_high
    FOR n, 0, sway : EQUB HI(bar_line + n * 8) : NEXT
.surf                                   \ from the bottom up
    FOR n, 1, 16 : EQUB shown_as(black, VAL(MID$("4644646646676777", n, 1))) : NEXT
.surf_end
.notes
bass_notes = notes + 32
    FOR n, 0, LEN(tune$) - 1 : EQUB divider(n) MOD 16 : NEXT
.note_highs
    FOR n, 0, LEN(tune$) - 1 : EQUB divider(n) DIV 16 : NEXT

.title
    move_to = 31 : ink = 17
    EQUS move_to, 6, 12, ink, yellow, "beamlock"
    EQUS move_to, 3, 16, ink, white, "one disc for a"
    EQUS move_to, 3, 18, "B and a Master"
.title_end

SAVE "Demo", start, P%, HOST_ADDRESS(start), HOST_ADDRESS(start)
