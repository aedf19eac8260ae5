// Plays the editor's part, with the library that VS Code itself uses.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import rpc from "vscode-jsonrpc/node.js";
import { program, scratch } from "./workspace.mjs";

const LINE_END = /\r\n|\r|\n/;
const EVERYTHING = { start: { line: 0, character: 0 }, end: { line: 1e6, character: 0 } };

// The capabilities of an editor that takes early hints, and asks again when it is told to.
export const REFRESHES = { workspace: { inlayHint: { refreshSupport: true } } };

export function positionAt(text, index) {
  const lines = text.slice(0, index).split(LINE_END);
  return { line: lines.length - 1, character: lines.at(-1).length };
}

function indexAt(text, { line, character }) {
  const starts = [0, ...[...text.matchAll(new RegExp(LINE_END, "g"))].map((end) => end.index + end[0].length)];
  return starts[line] + character;
}

export const textOf = (text, { start, end }) => text.slice(indexAt(text, start), indexAt(text, end));

export function applyEdits(text, edits) {
  const spans = edits.map(({ range, newText }) => [indexAt(text, range.start), indexAt(text, range.end), newText]);
  return spans.sort(([a], [b]) => b - a).reduce((done, [start, end, added]) => done.slice(0, start) + added + done.slice(end), text);
}

// A server in a folder of `files`. When the test ends, it must shut down cleanly.
export async function startEditor(t, files = {}, { hasRoot = true, capabilities = {} } = {}) {
  const folder = scratch(files);
  const env = { ...process.env, XDG_CACHE_HOME: folder.at(".cache") };
  const server = spawn(program, ["--lsp"], { env, stdio: ["pipe", "pipe", "inherit"] });
  const exited = once(server, "exit");
  const connection = rpc.createMessageConnection(new rpc.StreamMessageReader(server.stdout), new rpc.StreamMessageWriter(server.stdin));
  const uri = (name) => pathToFileURL(folder.at(name)).href;
  const texts = { ...files };
  const published = new Map();
  let version = 0;
  connection.onNotification("textDocument/publishDiagnostics", (params) => published.set(params.uri, params.diagnostics));
  connection.onClose(() => connection.dispose());
  connection.listen();
  t.after(async () => {
    await connection.sendRequest("shutdown");
    await connection.sendNotification("exit");
    assert.deepEqual(await exited, [0, null]);
    folder.remove();
  });
  await connection.sendRequest("initialize", { capabilities, rootUri: hasRoot ? uri("") : null });

  const ask = (method, name, params) => connection.sendRequest(`textDocument/${method}`, { textDocument: { uri: uri(name) }, ...params });
  const tell = (method, name, fields, params) =>
    connection.sendNotification(`textDocument/${method}`, { textDocument: { uri: uri(name), ...fields }, ...params });
  // Of the first `words` in a file. Only the part between two ^ counts, or from a single ^ on.
  const rangeOf = (name, words) => {
    const [before, within] = words.includes("^") ? words.split("^") : ["", words];
    const found = texts[name].indexOf(words.replaceAll("^", ""));
    assert.ok(found >= 0, `${name} lacks ${words}`);
    return { start: positionAt(texts[name], found + before.length), end: positionAt(texts[name], found + before.length + within.length) };
  };
  const nameOf = (location) => path.relative(folder.at(""), fileURLToPath(location));

  return {
    folder, connection, server, texts, uri, ask, rangeOf, nameOf,
    open(name, text = texts[name]) {
      texts[name] = text;
      return tell("didOpen", name, { languageId: "beamlock", version: ++version, text });
    },
    close: (name) => tell("didClose", name),
    save: (name) => tell("didSave", name),
    set(name, text) {
      texts[name] = text;
      return tell("didChange", name, { version: ++version }, { contentChanges: [{ text }] });
    },
    change(name, range, text) {
      texts[name] = applyEdits(texts[name], [{ range, newText: text }]);
      return tell("didChange", name, { version: ++version }, { contentChanges: [{ range, text }] });
    },
    replace(name, words, text) {
      return this.change(name, rangeOf(name, words), text);
    },
    at: (method, name, words, params) => ask(method, name, { position: rangeOf(name, words).start, ...params }),
    command: (command, name, range) =>
      connection.sendRequest("workspace/executeCommand", { command, arguments: [{ textDocument: { uri: uri(name) }, range }] }),
    hints: (name) => ask("inlayHint", name, { range: EVERYTHING }),
    async labels(name) {
      return (await this.hints(name)).map(({ label }) => label);
    },
    // An answer comes only after the problems of the text that it is about.
    async problems(name) {
      await connection.sendRequest("nothing").catch(() => {});
      return published.get(uri(name)) ?? [];
    },
  };
}

// With one file, already open.
export async function editSource(t, text, options) {
  const editor = await startEditor(t, { "a.asm": text }, options);
  await editor.open("a.asm");
  return editor;
}
