\ A stand-in for the MOS. It keeps the standing assumptions, and takes a different time on each call.
chance = &FCF0          \ every device reads as a random byte
saved_a = &FC
block = &F0

ORG &F6
.target

ORG &E000
.first

\ The runner stops here to choose the next entry point, and puts its address in `target`.
.choose
    JMP choose
.enter
    JSR call
    SEI : CLD
    JMP choose
.call
    JMP (target)

.irq
    STA saved_a
    PLA : PHA : AND #&10 : BNE break
    JMP (&204)
.break
    JMP (&202)
.unclaimed_irq
    TXA : PHA
    INC &2A0 : DEC &292
    LDA chance : STA &E4 : STA &3E0 : STA &9F0
    JSR dawdle
    PLA : TAX
    LDA saved_a
    RTI

.dawdle
    LDA chance : AND #3 : TAX
.wait
    DEX : BPL wait
    RTS

.write_character
    PHA : TXA : PHA
    STX &D8 : INC &3E0 : STX &B0 : STX &D80
    JSR dawdle
    PLA : TAX : PLA
    RTS

.osbyte
    JSR dawdle
    LDX chance : LDY chance
    RTS

\ As OSWORD 10 does, this fills the eight bytes after the first of the caller's block.
.osword
    STX block : STY block+1
    LDY #8
.fill
    LDA chance : AND #15 : STA (block),Y
    DEY : BNE fill
    RTS

\ The one call that breaks the assumptions: it sets D, pages in another bank, or changes (block).
.oscli
    LDA chance : LSR A : BCC page
    SED : RTS
.page
    LSR A : BCC poke
    LDA #5 : STA &FE30 : RTS
.poke
    STX block : STY block+1 : LDY #0 : LDA #9 : STA (block),Y
    RTS

\ The runner stands in for this one.
.load_file
    RTS

ORG &FFDD : JMP load_file
ORG &FFEE : JMP (&20E)
ORG &FFF1 : JMP osword
ORG &FFF4 : JMP osbyte
ORG &FFF7 : JMP oscli
ORG &FFFE : EQUW irq
SAVE "MOS", first, &10000
