// The benchmark's sources. Each saves NAME.bin, and `scale` repeats its work.

/** 24,000 instructions with labels, in a form that several assemblers read. @param {(name: string) => string} label */
function flatCode(label, prefix = "") {
  let state = 1;
  const below = (/** @type {number} */ n) => ((state = (Math.imul(state, 1103515245) + 12345) >>> 0) >>> 8) % n;
  const hex = (/** @type {number} */ value, digits = 2) => `$${value.toString(16).padStart(digits, "0")}`;
  const forms = [
    () => `lda #${hex(below(256))}`,
    () => `sta ${hex(below(128))}`,
    () => `adc ${hex(0x200 + below(0xe00), 4)},x`,
    () => `eor (${hex(below(128))}),y`,
    () => `cmp #${hex(below(256))}`,
    ...["inx", "tay", "clc"].map((text) => () => text),
  ];
  const block = (/** @type {number} */ n) => [
    label(`${prefix}l${n}`),
    ...Array.from({ length: 10 }, () => `  ${forms[below(forms.length)]()}`),
    `  bne ${prefix}l${n}`,
    `  jsr ${prefix}l${below(2000)}  ; on to another block\n`,
  ];
  return Array.from({ length: 2000 }, (_, n) => block(n).join("\n")).join("");
}

/** The flat workload for 64tass and ACME. */
export const flatForPeers = () => `* = 4096\n${flatCode((name) => name)}`;

/** @param {string} name @param {number} banks @param {string} body */
const inBanks = (name, banks, body) => `FOR bank, 1, ${banks}
  CLEAR 0, &FFFF : ORG &8000
  ${body}
  IF bank = ${banks} : SAVE "${name}.bin", &8000, P% : ENDIF
NEXT
`;

/** 16 instructions, with a counted loop, a branch, and a call of an earlier routine. @param {number} n */
const routine = (n) => `.routine${n}
{
    LDA table + ${n % 256} : STA &70
    LDX #${2 + (n % 30)}
.loop
    LDA table,X : CLC : ADC &70 : STA &3000 + ${n},X
    DEX : BNE loop
    LDA &71 : BEQ done
    INC &72 : ASL A : STA &71
    ${n % 10 ? `JSR routine${n - (n % 10)}` : "NOP"}
.done
    RTS
}
`;

/** 8,000 instructions. */
export const smallRoutines = `${Array.from({ length: 500 }, (_, n) => routine(n)).join("")}.table SKIP 256\n`;

/** Tests all 65,536 cases of an 8-bit multiply. */
export const multiplyTest = `ORG &2000
.multiply
  LDA #0 : LDX #8 : LSR &70
.bit
  BCC shift : CLC : ADC &71
.shift
  ROR A : ROR &70 : DEX : BNE bit
  STA &71
.done
  RTS
ASSERT MAXCYCLES(multiply, done) <= 163
SAVE "multiply.bin", multiply, P%
TEST "multiply"
  FOR a, 0, 255 : FOR b, 0, 255
    POKE &70, a : POKE &71, b
    CALL multiply
    ASSERT PEEK(&70) + 256 * PEEK(&71) = a * b, TOOK <= 175
  NEXT : NEXT
ENDTEST
`;

/** @type {Record<string, (scale: number) => string>} */
export const workloads = {
  flat: (scale) =>
    Array.from({ length: scale }, (_, bank) => `CLEAR 0, &FFFF : ORG 4096\n${flatCode((name) => `.${name}`, bank ? `b${bank}` : "")}`).join("") +
    'SAVE "flat.bin", 4096, P%\n',
  routines: (scale) => `CLEAR 0, &FFFF : ORG &4000\n{\n${smallRoutines}}\n`.repeat(scale) + 'SAVE "routines.bin", &4000, P%\n',
  // Nested macros and loops, as a demo's unrolled drawing code has.
  macros: (scale) => `MACRO PLOT addr, mask
  IF mask = &FF
    STA addr
  ELIF mask <> 0
    LDA addr : AND #mask EOR &FF : STA addr
  ENDIF
ENDMACRO
MACRO ROW y, seed
  FOR x, 0, 19
    offset = (y DIV 8) * 640 + (y MOD 8) + x * 8
    PLOT &3000 + offset, (seed * (x + 3) + y * 7) AND &FF
  NEXT
ENDMACRO
${inBanks("macros", 24 * scale, "FOR y, 0, 84 : ROW y + bank MOD 3 * 85, bank : NEXT\n  RTS")}`,
  tables: (scale) => inBanks("tables", 8 * scale, "FOR n, 0, 16383 : EQUB 128 + 60 * SIN(n * PI / 128) + 60 * COS(n * bank * PI / 4096) : NEXT"),
};
