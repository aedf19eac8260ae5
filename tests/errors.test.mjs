import assert from "node:assert/strict";
import test from "node:test";
import { assemble, build } from "./support/assemble.mjs";

const errors = {
  ".a SKIP 129\nBNE a": /^a\.asm:2: error: branch is 3 bytes too far\n +BNE a\n {8}\^/,
  PHX: /PHX needs CPU 1/,
  "STX &70,X": /it takes zp \| zp,Y \| abs/,
  ".draw JSR drwa": /did you mean 'draw'/,
  "x = later\nlater = 1": /define it above/,
  "LDA #256\nLDA (1+2)*3\nEQUB 1 2": /:1: error[^]*:2: error[^]*:3: error/,
  "MACRO m v\nLDA #v\nENDMACRO\nm 300": /^a\.asm:2: error[^]*in macro m, called from a\.asm:4/,
  'MACHINE "c64"': /choose from b, /,
  'EQUS "\u201Chi"': /curly quote/,
  "ELSE\n": /ELSE has no IF/,
  "LAX &70": /UNDOCUMENTED/,
  'INCLUDE "a.asm"': /limit of 100/,
  "MACRO m\nm : m\nENDMACRO\nm": /limit of 1000/,
  'x$ = "EVAL(x$)" : PRINT EVAL(x$)': /limit of 16/,
  "FOR i, 0, 1E12 : NEXT": /--work-limit/,
  [`PRINT ${"(".repeat(300)}1`]: /limit of 256/,
};
for (const [source, message] of Object.entries(errors)) {
  test(`error: ${JSON.stringify(source.slice(0, 40))}`, () => {
    const { status, stderr, files } = assemble(`${source}\nSAVE "OUT", 0, 1`);
    assert.deepEqual({ status, files }, { status: 1, files: {} });
    assert.match(stderr, message);
    assert.ok(stderr.split("\n").length < 30);
  });
}

const bytes = {
  "MACRO m a, b = a + 1 : EQUB a, b : ENDMACRO : m 1 : m 1, 5": "01020105",
  "MACRO m n : IF n > 1 : EQUB n : ENDIF : ENDMACRO : m later : later = 2": "02",
  "EQUB DEFINED(x) : x = 1 : EQUB DEFINED(x)": "00ff",
  'EQUB COST("DEX : BNE 0 : LDA &1234,X")': "09",
  'MACHINE "master" : PHX : EQUB LEN(MACHINE$)': "da06",
  "UNDOCUMENTED TRUE : LAX &70": "a770",
  "MACRO ASSUME n : EQUB n : ENDMACRO : CYCLES = 4 : ASSUME CYCLES": "04",
  "MACRO WAIT : NOP : ENDMACRO : MACRO STP : INX : ENDMACRO : WAIT : STP": "eae8",
};
for (const [source, hex] of Object.entries(bytes))
  test(source, () => assert.equal(build(`${source}\nSAVE "OUT", 0, P%`).files.OUT.toString("hex"), hex));

test("a mended BeebAsm defect gives a warning", () => {
  const sources = ["FOR i, 1, 2 : NOP : NEXT : RTS", "EQUS CHR$(13)", "EQUB &FFFFFFFE", "EQUW 300 + >-256", "IF 0\n.x ELSE\nENDIF"];
  for (const source of sources) assert.match(build(source).stderr, /^a\.asm:\d: warning: .*BeebAsm/);
});
