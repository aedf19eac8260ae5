// The spellings of a Z80 source, and how they meet the rest of the language.
import assert from "node:assert/strict";
import test from "node:test";
import { assemble, build } from "./support/assemble.mjs";

const cpc = (body) => `MACHINE "cpc" : ORG &4000\n${body}\nSAVE "OUT", &4000, $`;

const BYTES = {
  "numbers": [" db #1F, &1F, $1F, 0x1F, 1Fh, %11, 0b11, 0b1h", "1f 1f 1f 1f 1f 03 03 b1"],
  "the address": [" dw $, $+2 : jr $", "0040 0440 18fe"],
  "data": [" defb 1 : defw 2 : dm 'a:b', \"c\" : defm 'd' : ds 2 : defs 2, -1 : ds 0", "01 0200 613a62 63 64 0000 ffff"],
  "characters in sums": [' db "N"+#80, 1+"a", "a"+"b"', "ce 62 6162"],
  "operators": [" db 6 & 3, 6 | 3, 6 xor 3, 7 % 4, 6&3 : xor 6 and 3", "02 07 05 03 02 ee02"],
  "EQU": ["one equ 1\ntwo: EQU 2\n.three equ 3\nequal: db one, two, three", "01 02 03"],
  "labels": ["one: nop\n.two nop\nthree djnz three\nfour db 9\n dw one, two, four", "00 00 10fe 09 0040 0140 0440"],
  "labels named like directives": ["print: jr next\nnext: jr skip_it\nskip_it:\nout: jp print : dw out", "1800 1800 c30040 0440"],
  "colons between statements": ["nop:nop:FOR n,1,2:ldir:NEXT:ret:IF 0:nop:ELSE:di:ENDIF:ei", "0000 edb0edb0 c9 f3 fb"],
  "an operation's name as an argument": ["ASSUME CALL, 100\ncall &BB5A", "cd5abb"],
  "a quote that opens nothing": [" ex af,af' : ex af,af' ; it's fine\n ex af,af : cp ''' : cp \"A\"", "08 08 08 fe27 fe41"],
  "brackets": [" ld a,(1+2) : ld a,(1)+2 : ld a,[3] : ld hl,(2)*(3)", "3a0300 3e03 3e03 210600"],
  "displacements": ["n = 2\n ld a,(ix) : ld ( IY - n + 1 ),n : inc (ix+(n*2))", "dd7e00 fd36ff02 dd3404"],
  "other spellings": [" sub a,b : add b : in (c) : ex hl,de : sl1 a : ld hx,lx : jp hl", "90 80 ed70 eb cb37 dd65 e9"],
  "symbols named like registers": ["i = 3 : p = 4 : c = 5\n ld a,i*2 : ld b,[i] : ld a,p : jp p,p : ld a,(c)", "3e06 0603 3e04 f20400 3a0500"],
  "values defined later": [" bit n,a : rst r8 : ld (ix+n),n\nn equ 3\nr8 equ 8", "cb5f cf dd360303"],
  "macros": [" MACRO twice : nop : nop : ENDM\n MACRO ldx n : ld ix,n : MEND\ntwice:twice\ntwice\n ldx 1", "000000000000 dd210100"],
  "scopes": ["outer: {\n nop\ninner: ret\n}\n dw outer.inner\n.- djnz -", "00 c9 0140 10fe"],
  "ASM and EVAL": [' ASM "ld a,#" + "12" : db EVAL("0x10 | 1")', "3e12 11"],
  "ELSEIF": [" IF 0\n db 1\n ELSEIF 1\n db 2\n ENDIF", "02"],
  "FITPAGE": [" ds 252 : FITPAGE : ds 5,1 : ENDPAGE:ret", "00".repeat(252) + "c30041 00 0101010101 c9"],
};

for (const [name, [body, hex]] of Object.entries(BYTES)) {
  test(name, () => {
    const { files, stderr } = build(cpc(body));
    assert.equal(files.OUT.toString("hex"), hex.replaceAll(" ", ""));
    assert.equal(stderr, "");
  });
}

const MESSAGES = [
  [" ld b,(5)", /error: LD B cannot take \(nn\); it takes .*for arithmetic, use \[ \]/],
  [" push sp", /error: PUSH cannot take SP; it takes BC \| DE \| HL \| AF \| IX \| IY/],
  [" ld a", /error: LD A needs another operand/],
  [" djnx 1", /error: 'djnx' is not an instruction[^]*DJNZ/],
  [" lda #1", /error: 'lda' is not an instruction/],
  [" ent $", /error: 'ent' is not a directive; write SAVE/],
  [" ds", /error: expected DS count/],
  [' db "£"', /error: this string is not all ASCII/],
  [" MACRO neg : ENDM", /error: a macro cannot be named neg/],
  ["soon:\n MACRO soon : nop : ENDM", /error: the macro soon is not defined until later/],
  [" CPU 1", /error: CPU chooses among the 6502 family/],
  [' MACHINE "b"', /error: a source is all for one CPU/],
  [' INCLUDE "stdlib/delay.asm"', /error: 'stdlib\/delay.asm' is for the 6502/],
  ["i = 1 : ld a,i", /warning: 'i' is the register here.*\[register-name\]/],
  ["loop\n jr loop", /warning: 'loop' is taken as a label.*\[bare-label\]/],
];

for (const [body, message] of MESSAGES) {
  test(`the message for ${JSON.stringify(body)}`, () => {
    const { status, stderr } = assemble(cpc(body));
    assert.match(stderr, new RegExp(`a.asm:2: ${message.source}`));
    assert.equal(status, message.source.startsWith("error") ? 1 : 0);
  });
}

test("--machine cpc selects the Z80 for included files too, unless the source chooses", () => {
  const save = '\nSAVE "OUT", 0, P%';
  assert.deepEqual([...build(`INCLUDE "b.asm"${save}`, ["--machine", "cpc"], { "b.asm": "rla" }).files.OUT], [0x17]);
  assert.deepEqual([...build(`; first\nMACHINE "b"\nNOP${save}`, ["--machine", "cpc"]).files.OUT], [0xea]);
  assert.deepEqual([...build(`; first\nmachine "CPC"\nNOP${save}`, ["--machine", "b"]).files.OUT], [0]);
  assert.match(assemble('NOP\nMACHINE "cpc"').stderr, /a.asm:2: error: .* must be its first statement/);
});

test("a 6502 source has none of these spellings, and keeps the names", () => {
  for (const line of ["loop: NOP", "one EQU 1", "DB 1", "EQUB #1", "EQUB 0x1", "EQUW $", "EQUB 1 | 2", "EQUS 'ab'", "LD A,1"])
    assert.equal(assemble(line).status, 1, line);
  const { files } = build('MACRO ld n : LDA #n : ENDMACRO\nMACRO db : NOP : ENDMACRO\nhl = 1 : ld hl : db:db\nSAVE "OUT", 0, P%');
  assert.deepEqual([...files.OUT], [0xa9, 1, 0xea, 0xea]);
});

test("the listing gives each instruction's NOPs", () => {
  const { stdout } = assemble(cpc('loop: ld (ix+1),2\n djnz loop\n ASM "out (c),c"'), ["--lst", "-"]);
  assert.match(stdout, /^4000 DD 36 01 02 6 .*ld \(ix\+1\),2$/m);
  assert.match(stdout, /^4004 10 FA +3\/4 .*djnz loop$/m);
  assert.match(stdout, /^4006 ED 49 +4 .*OUT \(C\),C <- /m);
});
