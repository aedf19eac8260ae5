// Random programs for the timing property test. Page zero from &60 holds the unknown inputs:
// any bytes up to &67, then 1 to 4, then 0 to 7. Banks are saved under their numbers.
import { random } from "./random.mjs";

export function generate(seed, isCmos) {
  const { below, pick } = random(seed);
  const isDecided = below(3) > 0;
  const banks = [];
  const periods = [];
  let isBounded = true;
  const after = [];
  let labels = 0;
  const label = () => `l${labels++}`;
  const slow = () => pick(["&FC40", "&FD80", "&FCF0"]);
  const input = (mask) => `LDA ${isDecided ? `#${below(256)}` : 0x60 + below(8)} : AND #${mask}`;
  const plain = () => pick(["NOP", "BIT &70", "INC &71", "PHP : PLP", `LDA ${slow()}`, `INC ${slow()}`, `STA ${slow()}`, "STA &FE21"]);
  const some = (depth) => Array.from({ length: 1 + below(2) }, () => (depth < 2 && below(2) ? block(depth + 1) : plain())).join("\n");

  const blocks = [
    () => `${input(63)} : TAX : ${pick(["LDA", "STA", "INC", "LSR"])} ${pick(["&50E0", "&FBE0", "&FCE0"])},X`,
    () => `LDA #&E0 : STA &74 : LDA #${pick(["&50", "&FB", "&FC"])} : STA &75 : ${input(63)} : TAY : ${pick(["LDA", "STA"])} (&74),Y`,
    (d, l) => `${input(3)} : ${pick(["BEQ", "BNE"])} ${l} : JMP ${l}b\n.${l} ${some(d)}\nJMP ${l}c\n.${l}b ${some(d)}\n.${l}c`,
    (d, l) => `${input(3)} : CLC : ADC #1 : STA ${0x78 + d}\n.${l} ${some(d)}\nDEC ${0x78 + d} : BEQ ${l}b : JMP ${l}\n.${l}b`,
    (d, l) => `${input(31)} : TAX : INX\n.${l} DEX : BNE ${l}`,
    (d, l) => `${input(7)} : TAY\n.${l} ${plain()} : DEY : BPL ${l}`,
    (d, l) => `LDY #${1 + below(3)} : LDX #${below(256)}\n.${l} DEX : BNE ${l} : DEY : BNE ${l}`,
    (d, l) => `${input(7)} : TAX\n.${l} LDA &50F8,X : INX : CPX #12 : ${pick(["BNE", "BCC"])} ${l}`,
    (d, l) => `${input(1)} : BEQ ${l} : SED\n.${l} ADC ${pick(["#1", "&70", slow()])} : CLD`,
    (d, l) => (after.push(`.${l} NOP\n.${l}b ${plain()}\n.${l}c DEX : BNE ${l}c : RTS`), `LDX #${1 + below(9)} : JSR ${l} : LDX #2 : JSR ${l}${pick(["b", "c"])}`),
    () => `EQUB &2C : LDA #&50`,
    (d, l) => `${input(31)} : SEC\n.${l} SBC #${1 + below(9)} : BCS ${l}`,
    (d, l) => `LDA #${1 + below(255)} : SEC\n.${l} SBC #1 : BNE ${l}`,
    (d, l) => `LDA #${below(256)} : PHA : TSX : LDA &101,X : AND #3 : TAY : PLA\n.${l} DEY : BPL ${l}`,
    (d, l) => (isDecided ? "NOP" : `LDX &68 : ASSUME X, 1, 4\n.${l} ${plain()} : DEX : BNE ${l}`),
    (d, l) => (isDecided ? "NOP" : `LDA &69\n.${l} ASSUME TRIPS, 1, 3 : LSR A : BNE ${l}`),
    (d, l) => {
      if (isDecided || d) return "NOP";
      isBounded = false;
      return `LDA #${below(40)} : STA &FE68 : LDA #0 : STA &FE69 : LDA #&20\n.${l} BIT &FE6D : BEQ ${l}\n${plain()}`;
    },
    (d, l) => (periods.push(l), `LDY #4\n.${l} LDA ${slow()} : ${plain()} : DEY : BNE ${l}`),
    (d, l) => {
      const bank = 4 + banks.length;
      if (bank > 7) return "NOP";
      banks.push(`CLEAR &8000, &C000 : ORG &8000\n.${l} LDX #${1 + below(5)}\n.${l}b ${plain()} : DEX : BNE ${l}b : RTS : SAVE "${bank}", &8000, P%`);
      return `LDA #${bank} : STA &FE30 : JSR ${l}`;
    },
    () => (isCmos ? "EQUB &33" : "NOP"),
    (d, l) => `${input(7)} : STA ${l}+1 : SEC\n.${l} BCS ${l}\nEQUB &C9, &C9, &C9, &C9, &C9, &C9, &C9, &C5, &EA`,
    (d, l) => `LDA #${pick(["&50", "&FC"])} : STA ${l}+2\n.${l} LDA &FD40`,
    (d, l) => `LDA #${pick(["&A5", "&A9"])} : STA ${l}\n.${l} LDA #&70`,
    (d, l) => `LDA #LO(${l}b) : STA ${l}+1 : LDA #HI(${l}b) : STA ${l}+2\n.${l} JMP &FFFF\n.${l}b`,
    (d, l) => {
      after.push(`.${l}lo EQUB LO(${l}a-1), LO(${l}b-1)\n.${l}hi EQUB HI(${l}a-1), HI(${l}b-1)`);
      return `${input(1)} : TAX : LDA ${l}hi,X : PHA : LDA ${l}lo,X : PHA : RTS\n.${l}a ${some(d)}\nJMP ${l}\n.${l}b ${some(d)}\n.${l}`;
    },
    (d, l) => {
      after.push(`.${l}t EQUW ${l}a, ${l}b`);
      const jump = isCmos ? `JMP (${l}t,X)` : `LDA ${l}t,X : STA &76 : LDA ${l}t+1,X : STA &77 : JMP (&76)`;
      return `${input(2)} : TAX : ${jump}\n.${l}a ${plain()}\n.${l}b ${plain()}`;
    },
  ];
  const block = (depth) => pick(blocks)(depth, label());

  const origin = 0x2000 + below(0x400);
  const body = Array.from({ length: 2 + below(5) }, () => block(0)).join("\n");
  const source = `ORG ${origin}\n.start LDA &FC40\n.from\n${body}\nNOP\n.to RTS\n${after.join("\n")}
    SAVE "OUT", start, P%\n${banks.join("\n")}
    PRINT to, MINCYCLES(from, to), ${isBounded ? "MAXCYCLES(from, to)" : "1E9"}
    ${periods.map((loop) => `PRINT ${loop}, PERIOD(${loop})`).join("\n")}\n`;
  return { source, origin, isDecided, below };
}
