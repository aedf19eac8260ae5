// When a count has no bound, the error names the line to blame and says what to put there. Each
// case follows that advice, and holds the count that it then gets against jsbeeb.
import assert from "node:assert/strict";
import test from "node:test";
import { assemble, build } from "./support/assemble.mjs";
import { bareMachine, total } from "./support/emulator.mjs";

const START = 0x2000;
const machine = await bareMachine("b");
// A loop whose counter is in memory, so that a store may hide its count.
const counted = (body, counter = "&70") => `LDA #3 : STA ${counter}\n.loop\n${body}\nDEC ${counter} : BNE loop`;

// `@` marks where the advice goes. `memory` is what the analysis cannot see.
const cases = {
  "a store through a pointer": {
    code: counted("@ STA (&80),Y"),
    advice: /this store may change &70.*put ASSUME POINTER, &80, low, high before it/,
    fix: "ASSUME POINTER, &80, &3000, &7F00",
    memory: { 0x80: [0x00, 0x30] },
  },
  "a store through a pointer, in a routine": {
    code: counted("JSR plot"),
    rest: ".plot\n@ STA (&80),Y\nRTS",
    advice: /this store may change &70.*put ASSUME POINTER, &80, low, high before it/,
    fix: "ASSUME POINTER, &80, &3000, &7F00",
    memory: { 0x80: [0x00, 0x30] },
  },
  "a store by an index": {
    code: counted("LDX &80\n@ STA &60,X"),
    advice: /this store may change &70.*put ASSUME X, low, high before it/,
    fix: "ASSUME X, 0, 15",
    memory: { 0x80: [15] },
  },
  "a store whose address is patched": {
    code: `LDA &80 : STA store + 1 : LDA &81 : STA store + 2\n${counted(".store\n@ STA &FFFF")}`,
    advice: /this store may change &70.*put ASSUME POINTER, P% \+ 1, low, high before it/,
    fix: "ASSUME POINTER, P% + 1, &3000, &7FFF",
    memory: { 0x80: [0x00, 0x30] },
  },
  "a counter in the MOS's workspace": {
    code: `@ NOP\n${counted("NOP", "&F0")}`,
    before: "CLI",
    advice: /the MOS's interrupts may change &F0.*put SEI before this/,
    fix: "SEI",
    isAnywhere: true,
  },
  "a loop that follows a list": {
    code: "LDX #0\n.next\n@ LDA &3000,X : TAX : BNE next",
    advice: /put ASSUME TRIPS, low, high at its label/,
    fix: "ASSUME TRIPS, 1, 3",
    memory: { 0x3000: [1, 2, 0] },
  },
  "a call outside the source": {
    code: "@ JSR &3000",
    advice: /put ASSUME CALL, low, high before it/,
    fix: "ASSUME CALL, 14",
    memory: { 0x3000: [0xea, 0x60] },
  },
  "a routine that ends outside the source": {
    code: "@ JSR print",
    rest: ".print NOP : JMP &3000",
    advice: /put ASSUME CALL, low, high before the call that leads here/,
    fix: "ASSUME CALL, 19",
    memory: { 0x3000: [0xea, 0x60] },
    isAnywhere: true,
  },
  "a recursive call": {
    code: "JSR walk",
    rest: ".walk LDA &3000,X : BEQ done : INX\n@ JSR walk\n.done RTS",
    advice: /recursive; put ASSUME CALL, low, high before it/,
    fix: "ASSUME CALL, 19, 200",
    memory: { 0x3000: [1, 1, 0] },
  },
  "a computed jump": {
    code: "@ JMP (&80)\n.one NOP\n.two NOP",
    advice: /put ASSUME TARGET, label, \.\.\. before it/,
    fix: "ASSUME TARGET, one, two",
    memory: { 0x80: [0x05, 0x20] },
  },
  "a patched opcode": {
    code: "LDA &80 : STA step\n.step\n@ INX",
    advice: /put ASSUME BYTE, P%, low, high before it/,
    fix: "ASSUME BYTE, P%, &E8",
    memory: { 0x80: [0xe8] },
  },
  "a branch with a table after it": {
    code: "LDA &80\n@ BNE over\n.table EQUB &8D, 0, 0\n.over",
    advice: /put ASSUME TARGET, label before it/,
    fix: "ASSUME TARGET, over",
    memory: { 0x80: [1] },
  },
};

for (const [name, { code, rest = "", before = "SEI", advice, fix, memory = {}, isAnywhere }] of Object.entries(cases))
  test(name, () => {
    const source = `ORG ${START}\n.start ${before}\n.a NOP\n${code}\n.b RTS\n${rest}\nSAVE "OUT", start, P%, start
      PRINT a, b, MINCYCLES(a, b), MAXCYCLES(a, b)`;
    const { status, stderr } = assemble(source.replace("@", ""));
    assert.equal(status, 1);
    assert.match(stderr, advice);
    const line = source.slice(0, source.indexOf("@")).split("\n").length;
    if (!isAnywhere) assert.match(stderr, new RegExp(`a\\.asm:${line}: .*put ASSUME`));

    const { printed, files } = build(source.replace("@", `${fix} :`));
    const [a, b, least, most] = printed;
    machine.load(START, files.OUT);
    for (const [address, bytes] of Object.entries(memory)) machine.load(Number(address), bytes);
    machine.start({ pc: a });
    const time = total(machine.runTo(b));
    assert.ok(least <= time && time <= most, `${time} is not from ${least} to ${most}`);
  });

test("a span that starts at a loop's label is warned of", () => {
  const source = 'ORG &2000 : LDX #4\n.a DEX : BNE a\n.b RTS\nPRINT CYCLES(a, b)\nSAVE "OUT", &2000, P%';
  const { stderr, printed } = build(source);
  assert.match(stderr, /a\.asm:4: warning: .*last trip.*\[last-trip\]/);
  assert.deepEqual(printed, [2 + 2]);
});

test("a failed budget says where the time goes, largest first", () => {
  const source = `ORG &2000
    .a JSR short
    JSR long
    .b RTS
    .short LDX #10 : .s DEX : BNE s : RTS
    .long LDX #100 : .l DEX : BNE l : RTS
    ASSERT MAXCYCLES(a, b) <= 100`;
  const { status, stderr } = assemble(source);
  assert.equal(status, 1);
  assert.match(stderr, new RegExp(`a\\.asm:3: .*\\b${6 + 2 + 499 + 6}\\b[^]*a\\.asm:2: .*\\b${6 + 2 + 49 + 6}\\b`));
});
