// Prints the editor's table of docs/speed.md: the time from an edit to hints, and whether the
// server's memory stays level. EDITED may name another main source. It reads /proc, so it needs Linux.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import rpc from "../tests/node_modules/vscode-jsonrpc/node.js";
import { smallRoutines } from "./workloads.mjs";

/** @typedef {{label: string, position: {line: number}}} Hint */

/** @param {number[]} times */
const median = (times) => `${times.sort((a, b) => a - b)[times.length >> 1].toFixed(0)} ms`;

/** A server that has the file open. @param {string} file @param {string} text */
async function openEditor(file, text) {
  // With no folder open, files are looked for two folders up too.
  const root = file === process.env.EDITED ? null : path.dirname(file);
  const uri = pathToFileURL(file).href;
  const server = spawn(process.argv[2], ["--lsp"], { stdio: ["pipe", "pipe", "inherit"] });
  const connection = rpc.createMessageConnection(new rpc.StreamMessageReader(server.stdout), new rpc.StreamMessageWriter(server.stdin));
  connection.onRequest("workspace/inlayHint/refresh", () => null);
  connection.listen();
  const capabilities = { workspace: { inlayHint: { refreshSupport: true } } };
  await connection.sendRequest("initialize", { capabilities, rootUri: root && pathToFileURL(root).href });
  await connection.sendNotification("textDocument/didOpen", { textDocument: { uri, languageId: "beamlock", version: 0, text } });
  let version = 0;
  return {
    /** @param {number} line @param {number} character @param {string} word */
    overwrite(line, character, word) {
      const range = { start: { line, character }, end: { line, character: character + word.length } };
      return connection.sendNotification("textDocument/didChange", { textDocument: { uri, version: ++version }, contentChanges: [{ range, text: word }] });
    },
    /** That of a line, from a request for the screenful round it. @param {number} line */
    async hint(line) {
      const range = { start: { line: Math.max(line - 30, 0), character: 0 }, end: { line: line + 30, character: 0 } };
      /** @type {Hint[]} */
      const hints = await connection.sendRequest("textDocument/inlayHint", { textDocument: { uri }, range });
      return hints.find(({ position }) => position.line === line)?.label ?? "";
    },
    // Any other request waits for the build.
    awaitBuild: () => connection.sendRequest("nothing").catch(() => {}),
    megabytes: () => (Number(fs.readFileSync(`/proc/${server.pid}/status`, "utf8").match(/VmRSS:\s*(\d+)/)?.[1]) / 1024).toFixed(0),
    async close() {
      await connection.sendRequest("shutdown");
      await connection.sendNotification("exit");
      connection.dispose();
    },
  };
}

/** Turns the first RTS that starts a line into a NOP, and back again. @param {string} title @param {string} file @param {number} edits */
async function measure(title, file, edits, text = fs.readFileSync(file, "utf8")) {
  const editor = await openEditor(file, text);
  await editor.awaitBuild();
  const lines = text.split(/\r?\n/);
  const line = lines.findIndex((each) => /^\s*RTS\b/.test(each));
  /** @type {{first: number[], proved: number[], memory: string[]}} */
  const taken = { first: [], proved: [], memory: [] };
  for (let edit = 1; edit <= edits; edit++) {
    // Every tenth edit makes an error. It is there for the memory's sake, and is not timed.
    const [word, cost] = edit % 10 === 5 ? ["RT?", ""] : edit % 2 ? ["NOP", "2"] : ["RTS", "6"];
    const started = performance.now();
    await editor.overwrite(line, lines[line].indexOf("RTS"), word);
    let hint = await editor.hint(line);
    if (cost) {
      taken.first.push(performance.now() - started);
      assert.match(hint, new RegExp(`^\\(?${cost}\\b`));
      hint = hint.startsWith("(") ? await editor.awaitBuild().then(() => editor.hint(line)) : hint;
      taken.proved.push(performance.now() - started);
      assert.match(hint, new RegExp(`^${cost}\\b`));
    }
    if (edit === edits / 10 || edit === edits) taken.memory.push(`${editor.megabytes()} MB after ${edit} edits`);
  }
  await editor.close();
  console.log(`| ${title} | ${median(taken.first)} | ${median(taken.proved)} | ${taken.memory.join(", ")} |`);
}

console.log("| Source | To the first hints | To the proved figures | Memory |\n|---|---|---|---|");
const folder = fs.mkdtempSync(path.join(os.tmpdir(), "beamlock-bench-"));
await measure("routines", path.join(folder, "main.asm"), 1000, `ORG &4000\n${smallRoutines}`);
fs.rmSync(folder, { recursive: true });
await measure("examples/demo.asm", fileURLToPath(new URL("../examples/demo.asm", import.meta.url)), 40);
if (process.env.EDITED) await measure(path.basename(process.env.EDITED), process.env.EDITED, 1000);
