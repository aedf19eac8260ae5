\ A three-voice music player, with a test that no frame of its tune goes over budget.
\ beamlock music.asm -do music.ssd -boot Music --test
INCLUDE "stdlib/hardware.asm"

VOICES = 3
STEP = 8                            \ frames in a quaver
TUNE_FRAMES = 8 * 8 * STEP          \ eight bars
BUDGET = 7 * 128                    \ seven lines, of which the analysis alone cannot be sure

ORG &70
.pointer    SKIP 2
.position   SKIP VOICES             \ in each voice's part
.wait       SKIP VOICES             \ frames until its next note
.quietness  SKIP VOICES             \ in quarters of the chip's steps
.transpose  SKIP VOICES

ORG &2000
.start
    JSR rewind
.frame
    LDA #19 : JSR OSBYTE            \ waits for vsync
    SEI : JSR play : CLI
    JMP frame

.rewind
    LDX #VOICES - 1
.rewind_voice
    LDA #0 : STA position,X : STA transpose,X
    LDA #1 : STA wait,X
    DEX : BPL rewind_voice
    RTS

\ Called once a frame.
.play
{
    LDA #&FF : STA SYSVIA_DDRA
    LDX #VOICES - 1
.voice
    DEC wait,X : BNE fade
    JSR next_note
.fade
    LDA quietness,X : CMP #15 * 4 : BCS done
    INC quietness,X
    LSR A : LSR A : ORA latch,X : ORA #&10
    JSR send
.done
    DEX : BPL voice
    RTS
}

\ Obeys the part of voice X, up to its next note.
.next_note
{
    LDA part_low,X : STA pointer
    LDA part_high,X : STA pointer + 1
    LDY position,X
.event
    LDA (pointer),Y : BPL note
    INY
    CMP #AGAIN : BNE change_key
    LDY #0 : BEQ event
.change_key
    AND #&7F : STA transpose,X
    BPL event
.note
    CLC : ADC transpose,X : PHA
    INY : LDA (pointer),Y : STA wait,X
    INY : STY position,X
    LDA loudness,X : STA quietness,X
    PLA : TAY
    LDA period_low,Y : ORA latch,X : JSR send
    LDA period_high,Y
}
\ Gives A to the sound chip, which needs 8 microseconds to take it.
.send
    STA SYSVIA_ORA_NH
    LDA #0 : STA SYSVIA_ORB
    NOP : NOP : NOP : NOP : NOP
    LDA #8 : STA SYSVIA_ORB
    RTS

.latch      EQUB &80, &A0, &C0
.loudness   EQUB 0, 16, 8
.part_low   EQUB LO(melody), LO(chords), LO(bass)
.part_high  EQUB HI(melody), HI(chords), HI(bass)

\ Note 0 is the C below middle C.
FUNCTION divider(note) = INT(125000 / (130.81 * 2 ^ (note / 12)) + 0.5)
.period_low  FOR note, 0, 35 : EQUB divider(note) AND 15 : NEXT
.period_high FOR note, 0, 35 : EQUB divider(note) DIV 16 : NEXT

\ A part is a list of notes, each with its length in frames, and of these two commands.
KEY = &80                           \ plus the semitones to add from here on
AGAIN = &FF
MACRO NOTES pitches, quavers
    FOR n, 1, LEN(pitches)
        EQUB INSTR("C.D.EF.G.A.Bc.d.ef.g.a.b", MID$(pitches, n, 1)) - 1, quavers * STEP
    NEXT
ENDMACRO

.melody
    EQUB KEY + 12
    NOTES "EGcG", 1 : NOTES "ed", 2 : NOTES "cAFA", 1 : NOTES "c", 4
    NOTES "BdGB", 1 : NOTES "fd", 2 : NOTES "edcA", 1 : NOTES "G", 4
    NOTES "EGcG", 1 : NOTES "eg", 2 : NOTES "afcf", 1 : NOTES "a", 4
    NOTES "gdBd", 1 : NOTES "fB", 2 : NOTES "cGEG", 1 : NOTES "c", 4
    EQUB AGAIN
.chords
    EQUB KEY + 12 : NOTES "EGEG", 2
    EQUB KEY + 5  : NOTES "cece", 2
    EQUB KEY + 7  : NOTES "GcGe", 2
    EQUB KEY + 12 : NOTES "EGEC", 2
    EQUB AGAIN
.bass
    EQUB KEY     : NOTES "CG", 4
    EQUB KEY + 5 : NOTES "CG", 4
    EQUB KEY + 7 : NOTES "CG", 4
    EQUB KEY     : NOTES "GC", 4
    EQUB AGAIN
.end
SAVE "Music", start, end

TEST "no frame of the tune goes over budget"
    CALL rewind
    FOR frame_number, 0, TUNE_FRAMES        \ one more, for the frame that starts it again
        CALL play
        ASSERT TOOK <= BUDGET
    NEXT
    PRINT "The worst frame takes ", MAXTOOK(play), "cycles of ", BUDGET

    \ All three parts are back at their first note, so that was the whole tune.
    FOR voice, 0, VOICES - 1
        ASSERT PEEK(position + voice) = 3
    NEXT
ENDTEST

TEST "the tune opens with three notes and their volumes"
    CALL rewind
    CALL play
    ASSERT SENT(SYSVIA_ORA_NH) = VOICES * 3
    ASSERT SENT(SYSVIA_ORA_NH, 1) = divider(0) DIV 16
ENDTEST
