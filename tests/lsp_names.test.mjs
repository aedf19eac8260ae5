// Definition, references, rename, completion and document symbols in --lsp.
import assert from "node:assert/strict";
import fs from "node:fs";
import test from "node:test";
import { applyEdits, editSource, startEditor, textOf } from "./support/editor.mjs";

// Every ^name in the source is one family, and nothing else is of it. It is renamed from each place.
async function checkFamily(editor, marked) {
  const source = marked.replaceAll("^", "");
  await editor.set("a.asm", source);
  assert.deepEqual(await editor.problems("a.asm"), []);
  for (const { index } of marked.matchAll(/\^/g)) {
    const words = `${marked.slice(0, index).replaceAll("^", "")}^`;
    const { changes } = await editor.at("rename", "a.asm", words, { newName: "zzz" });
    assert.equal(applyEdits(source, changes[editor.uri("a.asm")]), marked.replaceAll(/\^\w+/g, "zzz"));
    const references = await editor.at("references", "a.asm", words, { context: { includeDeclaration: true } });
    assert.equal(references.length, marked.split("^").length - 1);
  }
}

const FAMILIES = {
  "a label in braces": ".loop { .^loop BNE ^loop } { .loop BNE loop } BNE loop \\ loop",
  "an outer label that is used before it": '{ JMP ^far } { JMP far : .far } .^far EQUS "far"',
  "a member": ".a { .^b { .c } BNE ^b } .b JMP a.^b : JMP a.^b.c : JMP b",
  "a global label from inside": "{ { .*^deep } JMP ^deep } JMP ^deep",
  "a parameter": "n = 1\nMACRO m ^n, k = ^n + 1\n LDA #^n + k\nENDMACRO\nm n : m 2",
  "a macro's label, in each call": "MACRO m\n .^top BNE ^top\nENDMACRO\n.top m : m : BNE top",
  "the callers' symbols that a macro uses": "MACRO m\n LDA #^v\nENDMACRO\n{ ^v = 1 : m } { ^v = 2 : m } { v = 3 : LDA #v }",
  "a loop's variable": "FOR ^i, 0, 2 : EQUB ^i : NEXT\nFOR i, 0, 1 : EQUB i : NEXT",
  "a symbol that an inner one is made from": "^s = 1 : { s = ^s + 1 : EQUB s }",
  "both branches of an IF": "IF 1\n ^v = 1\nELSE\n ^v = 2 : EQUB ^v : { v = 3 : EQUB v }\nENDIF\nEQUB ^v",
  "a macro that is never called": "^g = 1\nMACRO one\n LDA #^g\nENDMACRO\nMACRO two g\n LDA #g\nENDMACRO",
  "a macro with a symbol's name": "w = 1\nMACRO ^w\n LDA #w\nENDMACRO\n^w",
  "a macro whose name starts like a keyword": "MACRO ^save_it v\n LDA v\nENDMACRO\n.here ^save_it here",
  "the argument of such a macro": "MACRO inc16 v\n INC v\nENDMACRO\n.^here inc16 ^here",
  "a function": "FUNCTION ^f(f) = f + 1\nEQUB ^f(1), ^f(^f(2))",
  "what a function sees": "^k = 1 : FUNCTION f(x) = x + ^k\n{ k = 2 : EQUB f(k) }",
  "a symbol in a TEST": '^n = 1\nTEST "a"\n POKE &70, ^n\nENDTEST\nTEST "b"\n n = 2 : POKE &70, n\nENDTEST',
  "a name in quotes": 'INCLUDE "stdlib/variables.asm"\nZP_VAR "^ptr"\nLDA ^ptr : ASSERT DEFINED("^ptr") : EQUS "ptr"',
  "a symbol with a register's name": "^X = 1 : ASSUME X, ^X : LDA ^X,X",
};

test("references and rename are true to scopes and macros", async (t) => {
  const editor = await editSource(t, "");
  for (const [name, marked] of Object.entries(FAMILIES)) await t.test(name, () => checkFamily(editor, marked));
});

test("a rename that would break or change the program is refused", async (t) => {
  const editor = await editSource(t, `INCLUDE "stdlib/delay.asm"
one = 1 : two = 2 : three = 3
{ inner = 4 : EQUB one, inner, EVAL("th" + "ree") }
DELAY 4 : EQUB TRUE`);
  const refuses = (words, newName, reason) => assert.rejects(editor.at("rename", "a.asm", words, { newName }), reason);
  await refuses("one", "two", /already defined/);
  await refuses("one", "inner", /change the program/);
  await refuses("three", "four", /'three' is not defined/);
  await refuses("one", "1st", /no digit first/);
  await refuses("DELAY", "WAIT", /library/);
  await refuses("TRUE", "YES", /built in/);
  await refuses("EQUB", "x", /no symbol/);
  assert.deepEqual(await editor.at("prepareRename", "a.asm", "in^ner"), editor.rangeOf("a.asm", "inner"));
});

test("a definition may be in another file, or in the library", async (t) => {
  const editor = await startEditor(t, {
    "a.asm": 'INCLUDE "stdlib/delay.asm"\n{ INCLUDE "b.asm"\nJSR far } .far DELAY 4',
    "b.asm": "\\ é\n.far RTS",
  });
  await editor.open("a.asm");
  const far = { start: { line: 1, character: 1 }, end: { line: 1, character: 4 } };
  assert.deepEqual(await editor.at("definition", "a.asm", "JSR ^far"), [{ uri: editor.uri("b.asm"), range: far }]);
  assert.equal((await editor.at("definition", "a.asm", "b.asm"))[0].uri, editor.uri("b.asm"));

  const [{ uri, range }] = await editor.at("definition", "a.asm", "DELAY 4");
  const [name, library] = [editor.nameOf(uri), fs.readFileSync(new URL(uri), "utf8")];
  assert.equal(library, editor.folder.run(["--show-library", "delay"]).stdout);
  assert.match(library.split("\n")[range.start.line], /^MACRO DELAY /);
  await editor.open(name, library);
  assert.match((await editor.at("definition", name, "CLOBBER__CHECK"))[0].uri, /stdlib\/clobber\.asm$/);
  assert.deepEqual(await editor.problems(name), []);
});

test("completion offers what is in scope, even on a line with an error", async (t) => {
  const source = `INCLUDE "stdlib/delay.asm"
.draw { .row { .cell } HERE1 }
.other { .secret } HERE2
MACRO plot colour
HERE3
ENDMACRO`;
  const editor = await editSource(t, source.replaceAll(/HERE\d/g, ""));
  await editor.hints("a.asm");
  const offered = async (place, typed) => {
    await editor.set("a.asm", source.replace(place, `${typed}\t`).replaceAll(/HERE\d/g, ""));
    return (await editor.at("completion", "a.asm", `${typed}^\t`)).map(({ label }) => label);
  };
  const among = (labels, words) => words.split(" ").filter((word) => labels.includes(word)).join(" ");
  const values = "draw row cell other secret colour plot LDA CYCLES";
  assert.equal(among(await offered("HERE1", "JMP "), values), "draw row other CYCLES");
  assert.equal(among(await offered("HERE2", "LDA #1 + "), values), "draw other CYCLES");
  assert.equal(among(await offered("HERE3", "LDA #"), values), "draw other colour CYCLES");
  assert.equal(among(await offered("HERE2", ".new L"), "draw plot LDA EQUB ASSUME DELAY DELAY__PAD"), "plot LDA EQUB ASSUME DELAY");
  assert.equal(among(await offered("HERE2", "NOP : l"), "lda LDA"), "lda");
  assert.deepEqual(await offered("HERE2", "JMP draw."), ["row"]);
  assert.deepEqual(await offered("HERE2", "JMP draw.row.c"), ["cell"]);
  for (const typed of ["NOP \\ dr", 'EQUS "dr', ".dr", "LDA &F"]) assert.deepEqual(await offered("HERE2", typed), [], typed);
  assert.equal(among(await offered("HERE2", "IF "), values), "draw other CYCLES");
});

test("document symbols nest as the source does", async (t) => {
  const source = "size = 2\n.draw\n{\n.row NOP\n}\nMACRO m n\n.top\nENDMACRO\nFUNCTION f(x) = x\nFOR i, 0, 3 : .each : NEXT\n.end";
  const editor = await editSource(t, source);
  const symbols = await editor.ask("documentSymbol", "a.asm");
  const shape = (list) => list.map(({ name, children }) => (children.length ? `${name}(${shape(children)})` : name)).join(" ");
  assert.equal(shape(symbols), "size draw(row) m(top) f each end");
  assert.deepEqual([symbols[1].range, symbols[1].selectionRange].map((range) => textOf(source, range)), [".draw\n{\n.row NOP\n}", "draw"]);
});
