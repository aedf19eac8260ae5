// Random programs of routines that call one another and leave things changed for one another.
// &60 to &67 hold unknown inputs. Most have a handler, never run, that uses up the analysis's budget.
import { run } from "./depth.mjs";
import { random } from "./random.mjs";

const HELPERS = `
.skip_byte PLA : STA &76 : PLA : STA &77 : INC &76 : BNE skipped : INC &77
.skipped LDA &77 : PHA : LDA &76 : PHA : RTS
.edit_pushed TSX : LDA #9 : STA &103,X : RTS
.drop_pushed PLA : TAY : PLA : TAX : PLA : TXA : PHA : TYA : PHA : RTS
.leave_caller LSR &67 : BCC stay : PLA : PLA
.stay RTS
.recurse DEY : BMI stay : BIT &70 : JSR recurse : NOP : RTS
.unwind LSR &66 : BCC stay : LDX &73 : TXS : RTS
.guarded TSX : STX &73 : JSR unwind : LDA #2 : STA &72 : RTS
.by_vector JMP (&6E)
.patched_load LDA &5000,X : RTS
.patched_call JSR stay : RTS
.patched_opcode NOP : RTS
.patched_branch SEC
.branch BCS P% + 2 : NOP : NOP : NOP : RTS
.patched_count LDY #1
.count_down DEY : BNE count_down : RTS
.variable EQUB 1, 2
.pages EQUB &50, &51, &52, &53, &FC, &FD, &54, &55`;

export const costlyHandler = (loops) => `ASSUME INTERRUPT
FOR n, 1, ${loops} : LDY #0 : .outer LDX #0 : .inner BIT &7F : DEX : BNE inner : DEY : BNE outer : NEXT`;

export function generateRoutines(seed, isCmos) {
  const { below, pick } = random(seed);
  const count = 3 + below(4);
  let labels = 0;
  const input = (mask) => `LDA ${0x60 + below(8)} : AND #${mask}`;
  const later = (r) => (r + 1 < count ? `r${r + 1 + below(count - r - 1)}` : "stay");
  const plain = () => pick(["NOP", "BIT &70", "ADC #1", "SBC &70", "LDA &FC40", "STA &FC40", "INC &FD80", "LDA &50F8,X"]);
  const acccon = () => `LDA #${pick([0, 0, 0x40])} : STA &FE34`;
  const setAddress = (at, to) => `LDA #LO(${to}) : STA ${at} : LDA #HI(${to}) : STA ${at} + 1`;
  const blocks = [
    plain,
    plain,
    (r) => `JSR ${later(r)}`,
    (r) => `JSR ${later(r)}`,
    (r) => `LDX #${below(16)} : JSR ${later(r)}`,
    () => pick(["SED", "CLD", "CLD"]),
    () => (isCmos ? acccon() : plain()),
    (r) => `PHP : ${pick(["SED", "CLD"])} : JSR ${later(r)} : PLP`,
    (r, l) => `${input(1)} : BEQ ${l} : ${pick([plain(), "SED", `JSR ${later(r)}`])}\n.${l}`,
    (r, l) => `${input(3)} : BNE ${l} : ${pick(["RTS", `JMP ${later(r)}`])}\n.${l}`,
    (r, l) => `${input(3)} : TAY\n.${l} ${plain()} : DEY : BPL ${l}`,
    (r, l) => `LDA #${1 + below(3)} : STA ${0x79 + r}\n.${l} JSR ${later(r)} : DEC ${0x79 + r} : BNE ${l}`,
    () => `${input(7)} : TAY : LDA pages,Y : STA &75`,
    () => `LDA #${pick(["&50", "&FC"])} : STA &75`,
    () => `LDY #0 : ${pick(["LDA", "STA"])} (&74),Y`,
    () => `LDA #${1 + below(5)} : STA &72`,
    (r, l) => `LDA &72 : AND #7 : TAY\n.${l} DEY : BPL ${l}`,
    () => "JSR skip_byte : EQUB &60",
    (r, l) => `LDA #1 : PHA : JSR edit_pushed : PLA : TAY\n.${l} DEY : BNE ${l}`,
    () => "LDA #1 : PHA : JSR drop_pushed",
    () => pick(["JSR leave_caller", "JSR guarded", `${input(3)} : TAY : JSR recurse`]),
    () => `JSR ${pick(["patched_load", "patched_opcode", "patched_branch", "patched_count"])}`,
    () => `LDA #${pick(["&50", "&FC"])} : STA patched_load + 2`,
    () => `LDA #${pick(["&EA", "&F8", "&E8"])} : STA patched_opcode`,
    () => `${input(3)} : STA branch + 1`,
    () => `LDA #${1 + below(5)} : STA ${pick(["patched_count + 1", "variable", "variable + 1"])}`,
    () => setAddress("&6C", pick(["patched_count + 1", "variable"])),
    () => `LDY #0 : LDA #${1 + below(5)} : STA (&6C),Y`,
    () => `${input(1)} : TAY : LDA variable,Y : TAY : JSR count_down`,
    (r) => setAddress("&6E", later(r)) + " : JSR by_vector",
    (r) => setAddress("patched_call + 1", later(r)) + ` : ${plain()} : JSR patched_call`,
    (r, l) => `${input(1)} : TAY : LDA ${l}hi,Y : PHA : LDA ${l}lo,Y : PHA : ${plain()} : RTS
.${l}lo EQUB LO(${l}a - 1), LO(${l}b - 1)\n.${l}hi EQUB HI(${l}a - 1), HI(${l}b - 1)\n.${l}a ${plain()}\n.${l}b`,
    (r, l) => `${input(1)} : BEQ ${l} : EQUB &2C\n.${l} LDX #&50`,
    (r, l) => `${input(1)} : BEQ ${l} : LDA #HI(${l}b - 1) : PHA : LDA #LO(${l}b - 1) : PHA : ${plain()} : RTS\n.${l} ${plain()}\n.${l}b`,
  ];
  const body = (r) => run(0, 2 + below(7)).map(() => pick(blocks)(r, `l${labels++}`)).join("\n");
  const routines = run(0, count).map((r) => `.r${r} NOP\n${body(r)}\n${pick(["RTS", "RTS", "RTS", "NOP"])}`);
  const calls = () => run(0, 2 + below(3)).map(() => `JSR r${below(count)} : ${plain()}`).join("\n");
  const handler = below(4) ? `${costlyHandler(pick([1, 2, 3, 4, 6]))}\n${below(2) ? calls() : ""}\nRTI` : "";
  const origin = 0x2000 + below(0x100);
  const source = `ORG ${origin}\n.start ASSUME BEAM, 0 : ${setAddress("&74", "&5000")} : ${setAddress("&6C", "&5000")}\n${calls()}\n.end RTS
${routines.join("\n")}\nRTS${HELPERS}\n${handler}\nSAVE "OUT", start, P%\nPRINT end\n`;
  return { source, origin, below };
}
