// What beamlock adds to BeebAsm's language or mends in it. What the two share is in cases/.
import assert from "node:assert/strict";
import test from "node:test";
import { build } from "./support/assemble.mjs";
import { workspace } from "./support/workspace.mjs";

const SAVE = '\nSAVE "OUT", 0, P%\n';

function emit(source, args) {
  const { files, stderr } = build(source + SAVE, args);
  return { hex: files.OUT.toString("hex"), stderr };
}

const quiet = {
  ".- DEX : BNE - : BEQ + : NOP : .+ .- JMP -": "cad0fdf001ea4c0600",
  ".-- INY\n.- INX : BNE - : BCC -- : BEQ ++ \\ out\n.+ NOP\n.++ LDA +,X : .+ EQUB LO(+) : .+": "c8e8d0fd90faf001eab50b0c",
  "IF 0\n- if this were live\nENDIF : NOP": "ea",
  "MACRO m : BEQ + : .+ ENDMACRO : BNE + : m : { BCC + } .+": "d004f0009000",
  "FOR i, 1, 2 : .- BEQ + : BNE - : .+ NEXT": "f002d0fcf002d0fc",
  "EQUB 5 - -1, --2, ++3, 1 - --1": "06020300",
  'EQUB INSTR("beam", "am"), INSTR("beam", "x") : EQUS +"a"': "030061",
  'EQUB SHARED("n", 1), SHARED("m", 1) : SHARE "n", 5 : SHARE "n", 6': "0501",
  'SHARE "n", 1 : CLEAR 0, 1 : FOR i, 1, SHARED("n", 0) : NOP : NEXT\nSHARE "n", 2': "eaea",
  "COPYBLOCK 8, 10, 0 : NOP": "ea",
  "n = 1 : MACRO m n : IF n : EQUB n : ENDIF : ENDMACRO : .a NOP : m CYCLES(a, P%)": "ea02",
  "MACRO m a, b = a + 1 : EQUB a, b : ENDMACRO : m 1 : m 1, 5": "01020105",
  'MACRO m at = P%, s = "A" : EQUB at, s : ENDMACRO : m : m': "00410241",
  "MACRO m n = later : EQUB n : ENDMACRO : m : later = 2": "02",
  "MACRO m n : IF n > 1 : EQUB n : ENDIF : ENDMACRO : m later : later = 2": "02",
  "EQUB DEFINED(x) : x = 1 : EQUB DEFINED(x)": "00ff",
  "{ x = 1 : EQUB DEFINED(x) } EQUB DEFINED(x)": "ff00",
  'EQUB COST("DEX : BNE 0 : LDA &1234,X")': "09",
  'EQUB COST("JMP (0)") : CPU 1 : EQUB COST("JMP (0)")': "0506",
  'MACHINE "master" : PHX : EQUS MACHINE$': "da6d6173746572",
  "CPU 2 : RMB0 &70 : .wait BBR7 &70, wait": "07707f70fd",
  "CPU 1 : JMP (&12FF)": "6cff12",
  "UNDOCUMENTED TRUE : LAX &70": "a770",
  "MACRO ASSUME n : EQUB n : ENDMACRO : CYCLES = 4 : ASSUME CYCLES": "04",
  "MACRO WAIT : NOP : ENDMACRO : MACRO STP : INX : ENDMACRO : WAIT : STP": "eae8",
  "COST = 1 : DEFINED = 2 : MACHINE$ = 3 : WARNING = 4 : EQUB COST, DEFINED, MACHINE$, WARNING": "01020304",
  "FOR i, 1, 2 : FOR j, 1, 2 : EQUB i * j : NEXT : NEXT": "01020204",
  "EQUB later + ':' : LDA #EVAL(\"later\") + 1 : later = 1": "3ba902",
  'IF 0 : some words "a" : ELSE : NOP : ENDIF': "ea",
  "IF 0\nNOP\n.x ENDIF\nINX": "e8",
};
for (const [source, hex] of Object.entries(quiet))
  test(JSON.stringify(source), () => assert.deepEqual(emit(source), { hex, stderr: "" }));

const mended = {
  "a = 7 : MACRO m a : b = a : EQUB b : ENDMACRO : m later : later = 2": "02",
  "FOR i, 1, 2 : NOP : NEXT : RTS": "eaea60",
  "EQUS CHR$(0)": "00",
  "EQUS CHR$(13), CHR$(129)": "0d81",
  'EQUS "\u00A3"': "60",
  'EQUS "a\u00A0b"': "612062",
  "EQUB &FFFFFFFE": "fe",
  "EQUW 300 + >-256": "2b02",
  "IF 0\n.x ELSE\nNOP\nENDIF": "ea",
};
for (const [source, hex] of Object.entries(mended)) {
  test(`mended, with a warning: ${JSON.stringify(source)}`, () => {
    const result = emit(source);
    assert.equal(result.hex, hex);
    assert.match(result.stderr, /^a\.asm:\d: warning: .*BeebAsm/);
  });
}

test("a parameter with a forward reference hides an outer symbol", () => {
  assert.equal(emit("a = 7 : MACRO m a : b = a : EQUB b : ENDMACRO : m later : later = 2").hex, "02");
});

test("-w allows an operand to touch its mnemonic if it starts with punctuation", () => {
  assert.equal(emit("LDA#0 : LDA(1),Y : {NOP}", ["-w"]).hex, "a900b101ea");
});

test("WARNING speaks once and lets the build succeed", () => {
  const { hex, stderr } = emit('NOP\nWARNING "size " + STR$(end)\n.end');
  assert.equal(hex, "ea");
  assert.deepEqual(stderr.match(/.*warning:.*/g), ["a.asm:2: warning: size 1"]);
});

test("FILELINE$ and CALLSTACK$ need no comma after them", () => {
  const { stdout } = build('MACRO m\nPRINT CALLSTACK$ "!"\nENDMACRO\nPRINT 1, FILELINE$ ":", FILELINE$\nm');
  assert.equal(stdout, "1 a.asm:4:a.asm:4\na.asm:2\na.asm:5!\n");
});

test("a file is sought in the working directory, then beside its includer, then under -I", (t) => {
  const { run, read } = workspace(t, {
    "src/main.asm": `INCBIN "one" : INCBIN "two" : INCBIN "three"${SAVE}`,
    one: "w",
    "src/one": "s",
    "src/two": "s",
    "lib/two": "l",
    "lib/three": "l",
  });
  assert.equal(run(["src/main.asm", "-I", "lib"]).stderr, "");
  assert.equal(read("OUT").toString(), "wsl");
});

test("a path may have backslashes and another case, and INCLUDE works in a loop", (t) => {
  const { run, read } = workspace(t, {
    "main.asm": `FOR i, 1, 2\nINCLUDE "LIB\\Part.asm"\nNEXT${SAVE}`,
    "lib/part.asm": "EQUB i",
  });
  assert.equal(run(["main.asm"]).stderr, "");
  assert.equal(read("OUT").toString("hex"), "0102");
});

const text = `LDA #1 ; caf\u00E9\nEQUS "Hi"${SAVE}`;
const encodings = {
  "UTF-8 with a byte-order mark": `\uFEFF${text}`,
  "UTF-16LE": Buffer.from(`\uFEFF${text}`, "utf16le"),
  "UTF-16BE": Buffer.from(`\uFEFF${text}`, "utf16le").swap16(),
  "Latin-1": Buffer.from(text, "latin1"),
  "CRLF with a final Ctrl-Z": `${text.replaceAll("\n", "\r\n")}\x1A`,
  "lone CR": text.replaceAll("\n", "\r"),
  "no-break spaces": text.replaceAll(" ", "\u00A0"),
};
for (const [name, source] of Object.entries(encodings))
  test(`a source in ${name}`, () => assert.equal(build(source).files.OUT.toString("hex"), "a9014869"));
