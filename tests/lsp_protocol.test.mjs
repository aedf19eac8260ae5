// --lsp with bad messages, with edits that overtake it, and with text that is half typed.
import assert from "node:assert/strict";
import test from "node:test";
import { sized } from "./support/depth.mjs";
import { REFRESHES, editSource, positionAt, startEditor } from "./support/editor.mjs";
import { ALL_EXAMPLES, readExample } from "./support/examples.mjs";
import { workspace } from "./support/workspace.mjs";

const frame = (body) => `Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`;
const call = (id, method, params) => frame(JSON.stringify({ jsonrpc: "2.0", id, method, params }));
const INITIALIZE = call(1, "initialize", { capabilities: {} });
const GOODBYE = call(2, "shutdown") + call(undefined, "exit");

// The id and error code of each answer, and the exit status.
function converse(t, input) {
  const { stdout, status } = workspace(t).run(["--lsp"], { input });
  const messages = stdout.split(/Content-Length: \d+\r\n\r\n/).slice(1).map((body) => JSON.parse(body));
  return { answers: messages.filter(({ method }) => !method).map(({ id, error }) => [id, error?.code]), status };
}

test("a bad message gets an error, and the next is still read", (t) => {
  const hover = (params) => call(3, "textDocument/hover", params);
  const cases = [
    ...["", "{", "[1 2]", '{"a":1,}', '{"a" 1}', '{"a":01}', '{"a":tru}', '{"a":"\\x"}', "{}{}", "{}\0"].map((body) => [frame(body), null, -32700]),
    [frame("[".repeat(1e6)), null, -32700],
    [frame(`[${"0,".repeat(2e6)}0]`), null, -32700],
    [frame(" ".repeat(33 << 20)), null, -32600],
    ["Content-Length: -5\r\n\r\n", null, -32700],
    ["Content-Type: x\r\n\r\n{}", null, -32700],
    ["x".repeat(50000), null, -32700],
    [frame("[]"), null, -32600],
    [frame('{"id":3}'), 3, -32600],
    [frame('{"id":{},"method":"shutdown"}'), null, -32600],
    [call("\"£", "no such"), "\"£", -32601],
    [INITIALIZE, 1, -32600],
    [hover(7), 3, -32602],
    [hover({ textDocument: { uri: "a:closed" }, position: { line: 0, character: 0 } }), 3, -32602],
    [hover({ textDocument: { uri: "a:open" }, position: { line: -1, character: 0 } }), 3, -32602],
    [hover({ textDocument: { uri: "a:open" }, position: { line: 1e99, character: 1e99 } }), 3, undefined],
    [call(3, "workspace/executeCommand", { command: "no such" }), 3, -32602],
  ];
  const notifications = ["didOpen", "didChange", "didClose"].map((name) => call(undefined, `textDocument/${name}`, { textDocument: 1 }));
  const open = call(undefined, "textDocument/didOpen", { textDocument: { uri: "a:open", text: "NOP\0\ud800" } });
  const input = [INITIALIZE, open, ...notifications, ...cases.flatMap(([bytes]) => [bytes, call(9, "ping")]), GOODBYE].join("");
  assert.deepEqual(converse(t, input), {
    answers: [[1, undefined], ...cases.flatMap(([, ...answer]) => [answer, [9, -32601]]), [2, undefined]],
    status: 0,
  });
});

test("the server keeps to the protocol's order, and ends with its input", (t) => {
  assert.deepEqual(converse(t, call(5, "shutdown") + call(undefined, "exit")), { answers: [[5, -32002]], status: 1 });
  assert.deepEqual(converse(t, `${INITIALIZE}Content-Length: 99\r\n\r\n{`), { answers: [[1, undefined]], status: 1 });
  const withdrawn = call(3, "textDocument/hover", {}) + call(undefined, "$/cancelRequest", { id: 3 });
  assert.deepEqual(converse(t, INITIALIZE + withdrawn + GOODBYE).answers[1], [3, -32800]);
});

test("a new edit cancels a build that would take hours", async (t) => {
  const editor = await startEditor(t, { "beamlock.project": "a.asm --work-limit 100000" });
  await editor.open("a.asm", "FOR i, 0, 1E15 : NEXT");
  const overtaken = editor.hints("a.asm");
  await editor.set("a.asm", "ORG &2000 : .start NOP");
  await assert.rejects(overtaken, { code: -32801 });
  assert.deepEqual(await editor.labels("a.asm"), ["2  Σ2"]);
});

const AT_A_POSITION = ["hover", "definition", "references", "documentHighlight", "completion"];

// FULL=1 types every character; otherwise only some prefixes are tried, and not of the long demo.
const TYPED = [...ALL_EXAMPLES, "cpc/bars", "electron/split"];
for (const name of sized(TYPED.filter((example) => example !== "demo"), TYPED)) {
  test(`every feature answers as ${name} is typed in`, async (t) => {
    const source = readExample(`${name}.asm`);
    const editor = await editSource(t, "", { capabilities: REFRESHES });
    editor.folder.write("basic.bas", readExample("basic.bas"));
    const step = sized(Math.ceil(source.length / 8), 1);
    for (let typed = 0; typed < source.length; typed += step) {
      const end = positionAt(source, typed);
      await editor.change("a.asm", { start: end, end }, source.slice(typed, typed + step));
      const range = { start: positionAt(source, typed >> 1), end };
      await Promise.all([
        ...["inlayHint", "codeLens", "documentSymbol", "codeAction"].map((method) => editor.ask(method, "a.asm", { range })),
        ...AT_A_POSITION.flatMap((method) => [range.start, end].map((position) => editor.ask(method, "a.asm", { position }))),
        editor.command("beamlock.time", "a.asm", range),
      ]);
    }
    assert.equal(editor.texts["a.asm"], source);
    assert.deepEqual(await editor.problems("a.asm"), []);
    assert.ok((await editor.labels("a.asm")).some((label) => /^\d.*Σ/.test(label)));
  });
}
