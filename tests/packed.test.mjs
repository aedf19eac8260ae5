// A plain build keeps a row of instructions as bytes alone. Nothing that a user sees may show that.
import assert from "node:assert/strict";
import test from "node:test";
import { assemble } from "./support/assemble.mjs";

const ROW = "ORG &2000\n.start\nLDA #1\nSTA &3000,X\nINX\nEOR (&70),Y\n.end\n";
const SAVE = 'SAVE "A", start, end\n';

test("an error in the middle of a row is on its own line", () => {
  const { status, stderr } = assemble(`GUARD &2003\n${ROW}${SAVE}`);
  assert.equal(status, 1);
  assert.match(stderr, /^a\.asm:5: error: this runs 2 bytes into the GUARD at &2003/);
  assert.match(assemble(`${ROW.replace("&2000", "&FFFA")}`).stderr, /^a\.asm:6: error: this runs 2 bytes past the end of memory/);
});

test("VERBOSE lists each instruction of a row, and PRINT speaks once", () => {
  const { stdout } = assemble(`PRINT "once"\nVERBOSE = 1\n${ROW}${SAVE}`);
  assert.deepEqual(stdout.match(/once|LDA|STA|INX|EOR/g), ["once", "LDA", "STA", "INX", "EOR"]);
});

test("a row can be timed by a question that comes after it", () => {
  assert.equal(assemble(`${ROW.replace("EOR (&70),Y", "NOP")}PRINT CYCLES(start, end)\n${SAVE}`).stdout.trim(), "11");
});

test("a row of any length has all its bytes", () => {
  const count = 5000;
  const { stdout } = assemble(`ORG &2000\n.start\n${"LDA &1234\nINX\n".repeat(count)}.end\nPRINT end - start\n${SAVE}`);
  assert.equal(stdout.trim(), `${4 * count}`);
});
