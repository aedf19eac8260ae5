\ A stand-in for the CPC's firmware. It keeps the standing assumptions, and takes a different time
\ on each call. Every port reads as a random byte.
MACHINE "cpc"

ORG &B900
.first
.target
    DW 0

\ The runner stops here to choose the next entry point, and puts its address in `target`.
.choose
    JP choose
.enter
    CALL through
    DI
    JP choose
.through
    PUSH HL : LD HL,(target) : EX (SP),HL
    RET

.interrupt
    PUSH AF
    IN A,(0) : LD (&B100),A
    CALL dawdle
    POP AF
    EI : RET

.dawdle
    IN A,(0) : AND 3 : INC A
.wait
    DEC A : JR NZ,wait
    RET

.print
    PUSH AF
    LD (&B104),A : CALL dawdle
    POP AF
    RET

\ This one changes the registers, and turns interrupts on.
.read_key
    CALL dawdle
    IN B,(C) : IN C,(C) : IN H,(C)
    EI : RET

\ This one fills the eight bytes at HL.
.fill
    LD B,8
.next
    IN A,(0) : AND 15 : LD (HL),A : INC HL
    DJNZ next
    RET

ORG &BB09 : JP read_key
ORG &BB5A : JP print
ORG &BC77 : JP fill
SAVE "FIRMWARE", first, P%
