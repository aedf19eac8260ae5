// Every Z80 instruction, as Zilog's manual and the lists of undocumented ones give them, against binutils.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import test from "node:test";
import { assemble, build } from "./support/assemble.mjs";
import { workspace } from "./support/workspace.mjs";

// "inc {b|c}" gives "inc b" and "inc c".
function expand(pattern) {
  const [, before, choices, after] = pattern.match(/^(.*?)\{(.*?)\}(.*)$/) ?? [];
  return choices ? choices.split("|").flatMap((choice) => expand(before + choice + after)) : [pattern];
}

const REGISTER = "{b|c|d|e|h|l|a}";
const INDEXED = "{(ix+5)|(iy-7)}";
const BYTE = "{b|c|d|e|h|l|a|(hl)|(ix+127)|(iy-128)|ixh|ixl|iyh|iyl}";
const PAIR = "{bc|de|hl|sp|ix|iy}";
const CONDITION = "{nz|z|nc|c|po|pe|p|m}";
const SHIFT = "{rlc|rrc|rl|rr|sla|sra|sll|srl}";
const BIT = "{0|1|2|3|4|5|6|7}";
const FORMS = [
  "{nop|halt|di|ei|exx|rlca|rrca|rla|rra|daa|cpl|scf|ccf|neg|rld|rrd|ret|reti|retn}",
  "{ld|cp|in}{i|d|ir|dr}", "{outi|outd|otir|otdr}", "im {0|1|2}",
  `ld ${REGISTER},${REGISTER}`, `ld ${BYTE},0x9A`,
  `ld ${REGISTER},{(hl)|(ix+5)|(iy-7)}`, `ld {(hl)|(ix+5)|(iy-7)},${REGISTER}`,
  ...["ix", "iy"].flatMap((x) => [`ld {b|c|d|e|a|${x}h|${x}l},${x}{h|l}`, `ld ${x}{h|l},{b|c|d|e|a}`]),
  "ld a,{(bc)|(de)|(0x1234)|i|r}", "ld {(bc)|(de)|(0x1234)|i|r},a",
  `ld ${PAIR},{0x1234|(0x1234)}`, `ld (0x1234),${PAIR}`, "ld sp,{hl|ix|iy}",
  "{push|pop} {bc|de|hl|af|ix|iy}", "ex af,af'", "ex de,hl", "ex (sp),{hl|ix|iy}",
  ...[BYTE, "0x9A"].map((operand) => `{add a,|adc a,|sub |sbc a,|and |xor |or |cp }${operand}`),
  "{add|adc|sbc} hl,{bc|de|hl|sp}", "add ix,{bc|de|ix|sp}", "add iy,{bc|de|iy|sp}",
  `{inc|dec} ${BYTE}`, `{inc|dec} ${PAIR}`,
  ...[SHIFT + " ", `{bit|res|set} ${BIT},`].flatMap((start) => [start + REGISTER, start + "(hl)", start + INDEXED]),
  `${SHIFT} ${INDEXED},${REGISTER}`, `{res|set} ${BIT},${INDEXED},${REGISTER}`,
  "{jp|call} 0x1234", `{jp|call} ${CONDITION},0x1234`, `ret ${CONDITION}`, "jp ({hl|ix|iy})",
  "jr $+129", "djnz $-126", "jr {nz|z|nc|c},$+9", "rst {0|8|16|24|32|40|48|56}",
  "in a,(0x9A)", "out (0x9A),a", "in {b|c|d|e|h|l|a|f},(c)", "out (c),{b|c|d|e|h|l|a|0}",
].flatMap(expand);

const source = (lines) => `MACHINE "cpc" : ORG 0\n${lines.join("\n")}\nSAVE "OUT", 0, $`;
const ours = build(source(FORMS), ["-v"]);

test("every encoding equals that of binutils", (t) => {
  const folder = workspace(t, { "a.s": FORMS.map((line) => ` ${line}\n`).join("") });
  execFileSync("z80-unknown-coff-as", ["-march=z80+full", "-o", folder.at("a.o"), folder.at("a.s")]);
  execFileSync("z80-unknown-coff-objcopy", ["-O", "binary", "-j", ".text", folder.at("a.o"), folder.at("a.bin")]);
  assert.deepEqual(ours.files.OUT, folder.read("a.bin"));
  assert.equal(new Set(ours.instructions.map(({ bytes }) => bytes)).size, 1136);
});

test("the -v listing assembles to the same bytes", () => {
  const lines = ours.stdout.match(/^ {5}[0-9A-F]{4} .*/gm).map((line) => line.slice(26));
  assert.deepEqual(build(source(lines)).files.OUT, ours.files.OUT);
});

test("the JSON and COST give the NOPs of cpc-nops.tsv", () => {
  const nops = new Map();
  for (const row of fs.readFileSync(new URL("support/cpc-nops.tsv", import.meta.url), "utf8").split("\n")) {
    const [opcode, , , count] = row.toLowerCase().split("\t");
    nops.set(opcode, [...(nops.get(opcode) ?? []), Number(count)]);
  }
  const costs = build(source(FORMS.map((line) => `PRINT COST("${line}")`))).printed;
  ours.instructions.forEach(({ bytes, min, max }, i) => {
    const counts = nops.get(bytes.replace(/^([df]dcb)..(..)$|^((?:cb|[def]d)?..).*/, "$1$2$3"));
    assert.deepEqual([min, max, costs[i]], [Math.min(...counts), Math.max(...counts), Math.max(...counts)], FORMS[i]);
  });
});

test("forms that the Z80 lacks are refused", () => {
  const invalid = [
    "ld (hl),{(hl)|(ix+1)|ixh|bc}", "ld {h|l|(ix+1)|iyl},ixh", "ld b,{(bc)|(0x1234)|i|hl|256|-129}", "ld hl,{de|a|65536}",
    "add {ix,hl|hl,ix|ix,iy|de,bc|b,c}", "{adc|sbc} ix,bc", "sub hl,de", "ex de,ix", "{push|pop} sp", "inc af",
    "jr {po|pe|p|m},$", "jr $+130", "djnz $-127", "jp {(bc)|(ix+1)|(0x1234)}", "rst {1|64}", "im 3", "out (c),1",
    "in b,(1)", "in a,(256)", "bit {8,a|0,ixh}", "bit 0,(ix+1),b", "rlc (hl),b", "ld a,(ix{+128|-129})", "ld f,a",
    "{ld|ld a|nop 1|ret b|ld a,b,c|set 0,(ix),b,c}",
  ].flatMap(expand);
  for (let i = 0; i < invalid.length; i += 15) {
    const batch = invalid.slice(i, i + 15);
    const { stderr } = assemble(source(batch));
    batch.forEach((line, n) => assert.ok(stderr.includes(`a.asm:${n + 2}: error`), line));
  }
});
