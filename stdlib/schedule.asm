\ Blocks whose waits the assembler works out: BALANCE, and INTERLEAVE with WRITE_AT.
\ The assembler plans each block, and calls the macros at the end of this file for what it adds.
INCLUDE "stdlib/delay.asm"

\ Every path from here to ENDBALANCE is made to take one time.
MACRO BALANCE clobber = ""
    CLOBBER__CHECK clobber
    BBC__NEEDS_FAST_RAM "BALANCE"
    SCHEDULE__OPEN "BALANCE", UPPER$(clobber)
    SCHEDULE__DESCRIBE_CPU
ENDMACRO

MACRO ENDBALANCE
    SCHEDULE__CLOSE "BALANCE"
ENDMACRO

\ The code from here to ENDINTERLEAVE runs in the time that its WRITE_ATs leave.
MACRO INTERLEAVE clobber = ""
    CLOBBER__CHECK clobber
    BBC__NEEDS_FAST_RAM "INTERLEAVE"
    SCHEDULE__OPEN "INTERLEAVE", UPPER$(clobber)
    SCHEDULE__DESCRIBE_CPU
ENDMACRO

MACRO ENDINTERLEAVE
    SCHEDULE__CLOSE "INTERLEAVE"
ENDMACRO

\ Writes a byte with an instruction that ends as the beam reaches line:column.
MACRO WRITE_AT line, column, address, value
    SCHEDULE__REQUEST RASTER_POSITION(line, column), address, value
ENDMACRO

\ The registers that can carry a write, the flags that a load changes, and what each step costs.
MACRO SCHEDULE__DESCRIBE_CPU
    shortest_wait = IF(BBC__MAY_BE_NMOS(), COST("NOP"), 1)
    jump = COST("JMP 0")
    load = COST("LDA #0")
    store = COST("STA &FFFF")
    push = COST("PHA") : pull = COST("PLA")
    push_flags = COST("PHP") : pull_flags = COST("PLP")
    SCHEDULE__PRICES "AXY", "NZ", shortest_wait, jump, load, store, push, pull, push_flags, pull_flags
ENDMACRO

MACRO SCHEDULE__WAIT cycles, clobber
    DELAY cycles, clobber
ENDMACRO

MACRO SCHEDULE__JUMP target
    JMP target
ENDMACRO

MACRO SCHEDULE__LOAD register, value
    ASM "LD" + register + " #value"
ENDMACRO

\ Unless `loads` is true, the value is in the register already.
MACRO SCHEDULE__WRITE register, value, loads, address, wait, clobber, saves, restores
    IF INSTR(saves, "F") : PHP : ENDIF
    IF INSTR(saves, "A") : PHA : ENDIF
    IF wait > 0 : DELAY wait, clobber : ENDIF
    IF loads : SCHEDULE__LOAD register, value : ENDIF
    ASM "ST" + register + ".W address"
    IF INSTR(restores, "A") : PLA : ENDIF
    IF INSTR(restores, "F") : PLP : ENDIF
ENDMACRO
