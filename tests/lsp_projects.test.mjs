// How --lsp finds a file's project, and reports its problems.
import assert from "node:assert/strict";
import test from "node:test";
import { editSource, startEditor, textOf } from "./support/editor.mjs";

const messages = async (editor, name) => (await editor.problems(name)).map(({ message }) => message.split("\n")[0]);

test("problems have ranges, in UTF-16, with any line ends", async (t) => {
  const editor = await editSource(t, "");
  for (const end of ["\n", "\r\n", "\r"]) {
    const source = ['\uFEFFLDA first', 'PRINT "😀£" : LDA second \\ é', "", "  LDA #", "LDA #300", 'INCBIN "no such"'].join(end);
    await editor.set("a.asm", source.slice(0, source.lastIndexOf(end)));
    const underlined = async () => (await editor.problems("a.asm")).map(({ range }) => textOf(editor.texts["a.asm"], range)).sort();
    assert.deepEqual(await underlined(), ["300", "LDA #", "first", "second"]);
    await editor.replace("a.asm", "second", "third");
    assert.deepEqual(await underlined(), ["300", "LDA #", "first", "third"]);
    await editor.set("a.asm", source);
    assert.ok((await underlined()).includes('"no such"'));
  }
});

test("a warning has its name, and an error in a macro leads to its call", async (t) => {
  const editor = await editSource(t, 'MACRO m n\n LDA #n\nENDMACRO\nm 1\nm 999\nWARNING "mind"');
  const problems = await editor.problems("a.asm");
  assert.deepEqual(problems.filter(({ severity }) => severity === 2).map(({ code, message }) => [code, message]), [["user", "mind"]]);
  const error = problems.find(({ severity }) => severity === 1);
  assert.deepEqual([error.range, error.relatedInformation[0].location.range].map(({ start }) => start.line), [1, 4]);
});

const GAME = {
  "src/main game.asm": 'where = &70\nORG &2000\n.start\nINCLUDE "src/lib/outer.asm"\nJSR helper : RTS\nSAVE "Game", start, P%',
  "src/lib/outer.asm": 'RTS\ninclude "Inner.asm"',
  "src/lib/inner.asm": ".helper LDA where : RTS",
  "src/unused.asm": '\\ INCLUDE "inner.asm"\nLDA where',
};

test("the main source is found by its INCLUDEs, and unsaved text counts in every file", async (t) => {
  const editor = await startEditor(t, GAME);
  const [main, inner] = ["src/main game.asm", "src/lib/inner.asm"];
  await editor.open(inner);
  assert.deepEqual(await editor.labels(inner), ["3  Σ3", "6  Σ9"]);
  await editor.replace(inner, "helper", "renamed");
  assert.deepEqual(await messages(editor, main), ["'helper' is not defined"]);
  await editor.replace(inner, "renamed", "helper");
  assert.deepEqual(await messages(editor, main), []);

  await editor.open(main);
  await editor.replace(main, "&70", "&170");
  assert.deepEqual(await editor.labels(inner), ["4  Σ4", "6  Σ10"]);
  await editor.close(main);
  assert.deepEqual(await editor.labels(inner), ["3  Σ3", "6  Σ9"]);
  await editor.save(inner);
  await editor.hints(inner);
  assert.deepEqual(editor.folder.list(), ["src"]);
  assert.throws(() => editor.folder.read("src/Game"));
});

test("a file that nothing includes is its own project, until something does", async (t) => {
  const editor = await startEditor(t, GAME);
  const [main, unused] = ["src/main game.asm", "src/unused.asm"];
  await editor.open(unused);
  await editor.open(main);
  assert.deepEqual(await messages(editor, unused), ["'where' is not defined"]);
  await editor.replace(main, "^^SAVE", 'INCLUDE "unused.asm"\n');
  assert.deepEqual(await messages(editor, unused), []);
});

test("a file stays with a main source that stops before it comes to it", async (t) => {
  const editor = await startEditor(t, { "main.asm": 'v = 1\nIF v\nINCLUDE "part.asm"', "part.asm": "LDA v" }, { hasRoot: false });
  await editor.open("part.asm");
  assert.deepEqual([await messages(editor, "part.asm"), await messages(editor, "main.asm")], [[], ["this IF has no ENDIF"]]);
});

test("a document need not be on the disc", async (t) => {
  const editor = await startEditor(t);
  await editor.open("new/folder/a.asm", "ORG &2000 : NOP");
  assert.equal((await editor.hints("new/folder/a.asm")).length, 1);
  const textDocument = { uri: "untitled:Untitled-1", version: 1, text: ".x RTS" };
  await editor.connection.sendNotification("textDocument/didOpen", { textDocument });
  assert.equal((await editor.connection.sendRequest("textDocument/documentSymbol", { textDocument }))[0].name, "x");
});

test("a project file gives each program's flags, and nothing is written", async (t) => {
  const editor = await startEditor(t, {
    "beamlock.project": '# Two programs.\r\none.asm -D AT=&70 -I "my lib" -do out.ssd --lst out.lst\r\n\r\n-i two.asm -D AT=&70 -I "my lib"\r\n',
    "one.asm": 'ORG &2000 : INCLUDE "shared.asm" : SAVE "One", get, P%',
    "two.asm": 'ORG &2000 : JSR get : RTS : INCLUDE "shared.asm" : SAVE "Two", &2000, P%',
    "my lib/shared.asm": ".get LDA AT : RTS",
  });
  const shared = "my lib/shared.asm";
  await editor.open(shared);
  assert.deepEqual(await editor.labels(shared), ["3  Σ3", "6  Σ9"]);
  const { changes } = await editor.at("rename", shared, "get", { newName: "fetch" });
  assert.deepEqual(Object.keys(changes).map(editor.nameOf).sort(), [shared, "one.asm", "two.asm"]);

  editor.folder.write("beamlock.project", 'one.asm -D AT=&170 -I "my lib"\ntwo.asm --bogus\nthree.asm');
  await editor.connection.sendNotification("workspace/didChangeWatchedFiles", { changes: [{ uri: editor.uri("beamlock.project"), type: 2 }] });
  assert.deepEqual(await editor.labels(shared), ["4  Σ4", "6  Σ10"]);
  assert.deepEqual(await messages(editor, "beamlock.project"), ["unknown option '--bogus'", "cannot find the file 'three.asm'"]);
  assert.deepEqual(editor.folder.list(), ["beamlock.project", "my lib", "one.asm", "two.asm"]);
});

test("a source cannot read the editor's messages", async (t) => {
  const editor = await editSource(t, 'ORG &2000 : NOP : INCBIN "/dev/stdin"');
  assert.equal((await editor.hints("a.asm")).length, 1);
});
