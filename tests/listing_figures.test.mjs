// The times that only the listing gives, against jsbeeb; and how the reports show open bounds.
import assert from "node:assert/strict";
import test from "node:test";
import { build } from "./support/assemble.mjs";
import { bareMachine, total } from "./support/emulator.mjs";

const START = 0x2000;
const machines = { b: await bareMachine("b"), master: await bareMachine("master") };

// `code` runs from `start` to `stop`, and `rest` comes after.
function program(code, rest = "", machine = "b") {
  const source = `INCLUDE "stdlib/delay.asm" : MACHINE "${machine}"
    MACRO wait n : LDX #n : .again JSR idle : DEX : BNE again : ENDMACRO
    MACRO maybe : BCC skip : INC &70 : .skip : ENDMACRO
    MACRO leave : INX : RTS : ENDMACRO
    ORG ${START}
    .start ${code}
    .stop RTS
    .idle RTS
    ${rest}
    PRINT stop
    SAVE "OUT", start, P%, start`;
  const { files, printed } = build(source, ["--lst", "a.lst"]);
  const time = (flags = 0) => {
    machines[machine].load(START, files.OUT);
    machines[machine].start({ pc: START, flags });
    return total(machines[machine].runTo(printed[0]));
  };
  return { listing: files["a.lst"].toString(), json: JSON.parse(files.cycles), time };
}

// The cell under `heading` in the first row that has an address and matches.
function cell(listing, pattern, heading) {
  const [headings, ...rows] = listing.split("\n");
  const row = rows.find((each) => /^[0-9A-F]{4} /.test(each) && pattern.test(each));
  return row.slice(headings.indexOf(heading)).split(" ")[0];
}

for (const call of ["wait 7", "DELAY 1000", 'DELAY 57, "XF"', "PAD_TO start, 41"])
  test(`${call} shows what it takes, with its loops and calls`, () => {
    const { listing, time } = program(call);
    assert.equal(cell(listing, new RegExp(call), "cycles"), `${time()}`);
  });

test("a macro with two paths shows both times, and each call has its own", () => {
  const { listing, time } = program("maybe");
  assert.equal(cell(listing, /maybe/, "cycles"), `${time(0)}-${time(1)}`);
  const twice = program("wait 2 : wait 9").listing;
  assert.equal(cell(twice, /wait 9/, "cycles"), `${program("wait 9").time()}`);
});

test("a macro that ends by returning shows its time to there", () => {
  const { listing, time } = program("JSR go", ".go leave");
  assert.equal(cell(listing, /leave/, "cycles"), `${time() - program("JSR idle").time() + 6}`);
});

test("data that runs has its cycles, is never folded, and has its own list in the JSON", () => {
  const { listing, json, time } = program("NOP : FOR n, 1, 12 : EQUB &33 : NEXT", "EQUB 1, 2", "master");
  assert.equal(cell(listing, /^200C 33/, "cycles"), `${(time() - 2) / 12}`);
  assert.equal(cell(listing, /^200C 33/, "total"), `${time()}`);
  assert.deepEqual(json.data.map(({ address }) => address - START - 1), [...Array(12).keys()]);
  assert.deepEqual(json.instructions.map(({ bytes }) => bytes), ["ea", "60", "60"]);
});

test("code that nothing leads to is unreached, and all other code has a total", () => {
  const { listing, json } = program("SEC : BCS stop : INY");
  assert.equal(cell(listing, /INY/, "total"), "unreached");
  assert.deepEqual(json.instructions.slice(1, 4).map((each) => [each.unreached, "total" in each]),
    [[undefined, true], [true, false], [undefined, true]]);
});

test("an open bound gives its cause once in the listing, and each time in the JSON", () => {
  const { listing, json } = program("NOP\nJSR &FFEE\nINX\nINY");
  const causes = listing.match(/-- no bound: .*/g);
  const { file, line, text } = json.instructions[3].total.why;
  assert.deepEqual([file, line], ["a.asm", 7]);
  assert.match(text, /ASSUME/);
  assert.deepEqual(causes, [`-- no bound: a.asm:7: ${text}`]);
  assert.match(listing, /^2000 routine +\d+ +\d+ +none .*start +a\.asm:6; no bound: a\.asm:7$/m);
  assert.equal(json.instructions[0].total.why, undefined);
});

test("a likely figure is marked wherever it stands, and names what it rests on", () => {
  const fill = ".fill LDA #5 : STA &74\n.more STA (&70),Y : DEC &74 : BNE more : RTS";
  const { listing, json, time } = program("JSR fill", fill);
  machines.b.load(0x70, [0, 0x30]);
  const { max, likely } = json.instructions[0].total;
  assert.equal(max, null);
  assert.ok(likely.min <= time() && time() <= likely.max);
  const figure = likely.min === likely.max ? `${likely.min}?` : `${likely.min}-${likely.max}?`;
  assert.equal(cell(listing, /JSR fill/, "likely"), figure);
  assert.match(cell(listing, /JSR fill/, "total"), /^\d+\+$/);
  assert.match(listing, /-- routine: total \d+\+, likely [-\d]+\?\n/);
  assert.ok(likely.if.length > 0);
  for (const { file, line, text } of likely.if) assert.ok(listing.includes(`-- likely if: ${file}:${line}: ${text}`));
  assert.match(listing, /^likely .*NOT PROVED/m);
});

test("a call whose low byte is patched may enter unrolled code at any instruction", () => {
  const { json } = program("LDA &70 : STA call + 1 : .call JSR row", "ALIGN 256 : .row LDA &71 : LDA &72 : LDA &73 : RTS");
  const last = json.instructions.at(-1);
  assert.deepEqual([last.total.min, last.total.max], [6, 3 * 3 + 6]);
});

test("the closing table has each routine and loop, with its bytes and cycles", () => {
  const { listing, time } = program("JSR count", ".count { LDX #4 : .down DEX : BNE down : RTS }");
  const cycles = time() - 6;
  assert.match(listing, new RegExp(`^2005 routine +6 +${cycles} +${cycles} +count +a.asm:9\n2007 loop +3 +5 +5 +down +a.asm:9$`, "m"));
});

test("the total of an instruction that may be patched into a branch covers the branch", () => {
  const { listing, time } = program("BCC patched : LDA #&80 : STA patched : .patched LDA (0),Y", "", "master");
  const [least, most] = cell(listing, /LDA \(0\),Y/, "total").split("-").map(Number);
  const CARRY = 1;
  const before = [3, 2 + 2 + 4];
  assert.ok(least <= time(CARRY) - before[1] && time(0) - before[0] <= most, `${least}-${most}`);
  assert.equal(least, 3);
});

test("a return that cannot be worked out makes no loop of the code that calls it", () => {
  const skips = ".skips TSX : LDA &101,X : EOR &70 : EOR &70 : STA &101,X : LDA &102,X : EOR &70 : EOR &70 : STA &102,X : RTS";
  const { listing } = program("NOP : .before NOP : JSR skips : .after NOP : JSR skips", skips);
  assert.doesNotMatch(listing, /-- loop/);
});

test("a device's page is still one when it is stepped, but not when any number is added", () => {
  const cost = (sum) => {
    const rest = `.choose LDA #&FC : STA &72 : RTS\n.use LDA &72 : ${sum} : STA &71 : LDY #0 : LDA (&70),Y : RTS`;
    const { instructions } = program("RTS", rest).json;
    return instructions.at(-2).max;
  };
  machines.b.load(START, [0xb1, 0x70]);
  const [slow, fast] = [0xfd, 0x30].map((page) => {
    machines.b.load(0x70, [0, page]);
    return Math.max(...[0, 1].map((phase) => (machines.b.start({ pc: START, phase }), machines.b.step())));
  });
  assert.deepEqual([cost("CLC : ADC #1"), cost("CLC : ADC &73")], [slow, fast]);
});

test("long code that may overwrite itself is within the limit on work", () => {
  const source = `ORG &1000 : .start FOR n, 0, 2999 : LDA &E000 + n : STA &1800 + 4 * n : NEXT : .stop RTS
    PRINT MINCYCLES(start, start + 6)`;
  assert.deepEqual(build(source).printed, [8]);
});
