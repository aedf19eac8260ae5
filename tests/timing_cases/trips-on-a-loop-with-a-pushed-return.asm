\ measured: 27 to 63 (?&70=0, ?&70=128)
\ want: within 27 63
ORG &2000
.first
.start SEI
.t0 LDX #1
.loop ASSUME TRIPS, 2
 NOP
 BIT &70 : BPL next
 LDA #HI(next) : PHA : LDA #LO(next) : PHA : PHP : RTI
.next DEX : BPL loop
.t1 RTS
.last
SAVE "C", first, last, start
