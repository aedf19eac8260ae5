// Small programs whose listings are easy to get wrong. Times are sums of data-sheet figures.
import assert from "node:assert/strict";
import test from "node:test";
import { build } from "./support/assemble.mjs";

// The instructions from the address that the source prints.
function listedFrom(source) {
  const { printed, instructions } = build(`${source}\nSAVE "T", &2000, &2400, main`);
  return instructions.slice(instructions.findIndex(({ address }) => address === printed[0]));
}

test("a routine keeps its total and its beam, however much costly code comes before it", () => {
  const effect = listedFrom(`ORG &2000
    .main FOR n, 1, 40
      LDX #0 : .outer LDY #20 : .inner JSR wait12 : DEY : BNE inner : DEX : BNE outer
    NEXT
    JMP (&80)
    .table EQUW effect
    .wait12 RTS
    .effect ASSUME BEAM, 40 * 128
    LDX #10 : .line JSR wait12 : JSR wait12 : DEX : BNE line : RTS
    PRINT effect`);
  assert.deepEqual(effect[0].routine, { min: 297, max: 297 });
  assert.ok(effect.every(({ beam }) => beam));
});

test("code that is copied into place is counted as it was assembled", () => {
  const low = listedFrom(`ORG &900
    .low LDA #1 : STA &70 : LDX #2 : RTS
    COPYBLOCK &900, &A00, &2100
    ORG &2000
    .main LDX #0 : .copy LDA &2100,X : STA &900,X : DEX : BNE copy
    JSR low : RTS
    PRINT low`).slice(0, 4);
  assert.deepEqual(low[0].routine, { min: 13, max: 13 });
  assert.deepEqual(low.flatMap(({ causes }) => causes), []);
});

test("an opcode that is only ever RTS or AND # leaves its loop an exact period", () => {
  const [line] = listedFrom(`ORG &2000
    .main LDA #&60 : STA stop : JSR line : LDA #&29 : STA stop : RTS
    .table EQUW effect
    .effect LDX #10
    .line LDA &70 : .stop AND #1 : STA &FE21 : DEX : BNE line : RTS
    PRINT line`);
  assert.deepEqual(line.period, { min: 14, max: 14 });
});

test("a loop has a bound when it is ended by a comparison in the loop inside it", () => {
  const [{ routine }] = listedFrom(`ORG &2000
    .main LDA &80 : AND #3 : STA &71 : LDA #200 : STA &70
    .outer LDX #2
    .inner LDA &70 : CMP &71 : BEQ done : DEC &70 : DEX : BPL inner
    JMP outer
    .done RTS
    PRINT main`);
  // 65 or 66 whole trips of 58 cycles, and 66 cycles besides.
  assert.ok(routine.min <= 65 * 58 + 66, `at least ${routine.min}`);
  assert.ok(routine.max >= 66 * 58 + 66, `at most ${routine.max}`);
});

test("a variable that is set after all of zero page has been cleared is still known", () => {
  const [, , call] = listedFrom(`ORG &2000
    .main SEI : LDX #0 : TXA
    .clear STA 0,X : DEX : BNE clear
    .set LDA #1 : STA &900 : JSR check : RTS
    .check LDA &900 : BEQ done : NOP
    .done RTS
    PRINT set`);
  assert.deepEqual(call.total, { min: 26, max: 26 });
});
