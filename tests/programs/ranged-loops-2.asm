\ Equal states meet in a ranged loop inside another, which must not look like a wait.
ORG 8425
.start LDA &FC40
.from
LDA 97 : AND #7 : STA l0+1 : SEC
.l0 BCS l0
EQUB &C9, &C9, &C9, &C9, &C9, &C9, &C9, &C5, &EA
LDA 97 : AND #3 : BEQ l1 : JMP l1b
.l1 LDA 101 : AND #2 : TAX : LDA l2t,X : STA &76 : LDA l2t+1,X : STA &77 : JMP (&76)
.l2a LDA &FC40
.l2b BIT &70
JMP l1c
.l1b LDA 96 : AND #7 : TAY
.l3 LDA &FD80 : DEY : BPL l3
LDX #4 : JSR l4 : LDX #2 : JSR l4b
.l1c
LDA 97 : AND #3 : CLC : ADC #1 : STA 120
.l5 STA &FE21
LDA 96 : AND #7 : TAY
.l6 INC &FD80 : DEY : BPL l6
DEC 120 : BEQ l5b : JMP l5
.l5b
LDA #LO(l7b) : STA l7+1 : LDA #HI(l7b) : STA l7+2
.l7 JMP &FFFF
.l7b
NOP
NOP
.to RTS
.l2t EQUW l2a, l2b
.l4 NOP
.l4b LDA &FCF0
.l4c DEX : BNE l4c : RTS
    SAVE "OUT", start, P%
PRINT to, MINCYCLES(from, to), MAXCYCLES(from, to)
