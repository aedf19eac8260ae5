\ Equal states meet in a ranged loop inside another, which must not look like a wait.
ORG 8616
.start LDA &FC40
.from
LDA #&FC : STA l0+2
.l0 LDA &FD40
LDA 103 : AND #1 : BEQ l1 : SED
.l1 ADC &70 : CLD
LDA #&E0 : STA &74 : LDA #&FC : STA &75 : LDA 103 : AND #63 : TAY : STA (&74),Y
LDA 99 : AND #3 : CLC : ADC #1 : STA 120
.l3 LDA 102 : AND #1 : TAX : LDA l4hi,X : PHA : LDA l4lo,X : PHA : RTS
.l4a LDA 98 : AND #1 : TAX : LDA l5hi,X : PHA : LDA l5lo,X : PHA : RTS
.l5a NOP
BIT &70
JMP l5
.l5b STA &FE21
.l5
JMP l4
.l4b STA &FC40
LDA 101 : AND #31 : TAX : INX
.l6 DEX : BNE l6
.l4
LDA &FD80
DEC 120 : BEQ l3b : JMP l3
.l3b
NOP
.to RTS
.l4lo EQUB LO(l4a-1), LO(l4b-1)
.l4hi EQUB HI(l4a-1), HI(l4b-1)
.l5lo EQUB LO(l5a-1), LO(l5b-1)
.l5hi EQUB HI(l5a-1), HI(l5b-1)
    SAVE "OUT", start, P%
PRINT to, MINCYCLES(from, to), MAXCYCLES(from, to)
