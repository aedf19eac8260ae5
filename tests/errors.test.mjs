import assert from "node:assert/strict";
import test from "node:test";
import { assemble } from "./support/assemble.mjs";
import { workspace } from "./support/workspace.mjs";

const errors = {
  ".a SKIP 129\nBNE a": /^a\.asm:2: error: branch is 3 bytes too far\n +BNE a\n {8}\^/,
  "BNE +": /no label \.\+ after this/,
  "{ .- } BNE -": /no label \.- before this/,
  PHX: /PHX needs CPU 1/,
  "STX &70,X": /it takes zp \| zp,Y \| abs/,
  ".draw JSR drwa": /did you mean 'draw'/,
  "x = later\nlater = 1": /define it above/,
  "LDA #256\nLDA (1+2)*\nEQUB 1 2": /:1: error[^]*:2: error[^]*:3: error/,
  "MACRO m v\nLDA #v\nENDMACRO\nm 300": /^a\.asm:2: error[^]*in macro m, called from a\.asm:4/,
  'MACHINE "c64"': /choose from b, /,
  'EQUS "\u201Chi"': /curly quote/,
  "ELSE\n": /ELSE has no IF/,
  "LAX &70": /UNDOCUMENTED/,
  'MACHINE "master" : UNDOCUMENTED TRUE : LAX &70': /needs an NMOS 6502/,
  "JMP (&12345)": /an address must be from 0 to &FFFF/,
  "JMP (&12FF)": /high byte from &1200/,
  "IF 0\n.x IF 1\nENDIF": /^a\.asm:1: error: this IF has no ENDIF/,
  "MACRO m a = 1, b\nENDMACRO": /needs a default/,
  "MACRO m a, b = 1\nENDMACRO\nm": /^a\.asm:3: error: m takes at least 1 argument, but has 0/,
  "MACRO m a, b = 1\nENDMACRO\nm 1, 2, 3": /m takes at most 2 arguments, but has 3/,
  'PRINT COST("EQUB 1")': /expected an instruction/,
  'PRINT COST("LDA somewhere")': /plain number/,
  'EQUS "open': /no closing quote/,
  'EQUS "caf\u00E9"': /the BBC has no character/,
  "loop: NOP": /a label starts with a dot/,
  "ASSERT 1 + 1 = 3": /2 = 3 is false/,
  'INCBIN "absent"': /cannot find the file 'absent'/,
  'INCLUDE "a.asm"': /limit of 100/,
  "MACRO m\nm : m\nENDMACRO\nm": /limit of 1000/,
  'x$ = "EVAL(x$)" : PRINT EVAL(x$)': /limit of 16/,
  "FOR i, 0, 1E12 : NEXT": /--work-limit/,
  "MACRO m n\nIF n : m n - 1 : m n - 1 : ENDIF\nENDMACRO\nm 60": /--work-limit/,
  'MACRO m s : m s + s : ENDMACRO : m "x"': /limit of 1048576 bytes/,
  [`PRINT ${"-".repeat(300)}1`]: /signs nest past the limit of 256/,
  [`PRINT 1${"+1".repeat(3000)}`]: /limit of 2000/,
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

test("one run reports each error with its line, caret and chain of callers", (t) => {
  const { run } = workspace(t, {
    "main.asm": 'NOP\n\tEQUB 1, 256\nINCLUDE "part.asm"\n',
    "part.asm": "MACRO inner v\n  LDA #v\nENDMACRO\nMACRO outer\n  inner 300\nENDMACRO\nouter\n",
  });
  const { status, stderr } = run(["main.asm"]);
  assert.equal(status, 1);
  assert.deepEqual(stderr.split("\n"), [
    "main.asm:2: error: 256 (&100) does not fit in a byte",
    "     EQUB 1, 256",
    "             ^",
    "part.asm:2: error: an immediate value must be from -128 to 255, but is 300 (&12C)",
    "      LDA #v",
    "           ^",
    "  in macro inner, called from part.asm:5",
    "  in macro outer, called from part.asm:7",
    "  included from main.asm:3",
    "",
  ]);
});

test("a faulty line in a loop is reported once", () => {
  assert.equal(assemble("FOR i, 1, 50\nLDA #256\nNEXT").stderr.match(/error:/g).length, 1);
});

test("no more than 20 errors are shown", () => {
  const { stderr } = assemble("LDA #256\n".repeat(30));
  assert.equal(stderr.match(/error:/g).length, 20);
  assert.match(stderr, /further messages are not shown/);
});

test("every kind of line end counts as one line", () => {
  for (const end of ["\n", "\r\n", "\r"]) assert.match(assemble(`NOP${end}${end}LDA #256`).stderr, /^a\.asm:3: error/);
});

test("SOURCELINE renames the place of an error", () => {
  assert.match(assemble('SOURCELINE 40, "game.c"\nNOP\nLDA #256').stderr, /^game\.c:41: error/);
});
