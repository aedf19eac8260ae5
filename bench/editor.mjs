// Prints the editor's table of docs/speed.md: the time from an edit to fresh hints, and whether the
// server's memory stays level. It reads /proc, so it needs Linux.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import rpc from "../tests/node_modules/vscode-jsonrpc/node.js";
import { smallRoutines } from "./workloads.mjs";

const EDITS = 1000;
const SCREENFUL = { start: { line: 0, character: 0 }, end: { line: 60, character: 0 } };

const source = `ORG &4000\n.start\nLDA &070 : RTS\n${smallRoutines}`;

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "beamlock-bench-"));
const uri = pathToFileURL(path.join(folder, "main.asm")).href;
const server = spawn(process.argv[2], ["--lsp"], { stdio: ["pipe", "pipe", "inherit"] });
const connection = rpc.createMessageConnection(new rpc.StreamMessageReader(server.stdout), new rpc.StreamMessageWriter(server.stdin));

/** @param {string} name */
const processFile = (name) => fs.readFileSync(`/proc/${server.pid}/${name}`, "utf8");
const megabytes = () => (Number(processFile("status").match(/VmRSS:\s*(\d+)/)?.[1]) / 1024).toFixed(0);
const processorMilliseconds = () => parseInt(processFile("schedstat")) / 1e6;

/** Changes the first instruction's address, which moves all the code after it. @param {number} version @param {string} digit */
async function edit(version, digit) {
  const range = { start: { line: 2, character: 5 }, end: { line: 2, character: 6 } };
  await connection.sendNotification("textDocument/didChange", { textDocument: { uri, version }, contentChanges: [{ range, text: digit }] });
  /** @type {{label: string}[]} */
  const hints = await connection.sendRequest("textDocument/inlayHint", { textDocument: { uri }, range: SCREENFUL });
  assert.match(hints[0].label, { 0: /^3 /, 1: /^4 /, "?": /^\(/ }[digit] ?? /^$/);
}

connection.listen();
await connection.sendRequest("initialize", { capabilities: {}, rootUri: pathToFileURL(folder).href });
await connection.sendNotification("textDocument/didOpen", { textDocument: { uri, languageId: "beamlock", version: 0, text: source } });
/** @type {{clock: number[], processor: number[], memory: string[]}} */
const taken = { clock: [], processor: [], memory: [] };
for (let version = 1; version <= EDITS; version++) {
  const [clock, processor] = [performance.now(), processorMilliseconds()];
  // Every tenth edit makes an error. It is there for the memory's sake, and is not timed.
  const isError = version % 10 === 5;
  await edit(version, isError ? "?" : `${version % 2}`);
  if (!isError) taken.clock.push(performance.now() - clock);
  if (!isError) taken.processor.push(processorMilliseconds() - processor);
  if ([10, 100, EDITS].includes(version)) taken.memory.push(`${megabytes()} MB`);
}
await connection.sendRequest("shutdown");
await connection.sendNotification("exit");
connection.dispose();
fs.rmSync(folder, { recursive: true });

/** @param {number[]} times @param {number} share */
const quantile = (times, share) => `${times.sort((a, b) => a - b)[Math.floor(times.length * share)].toFixed(0)} ms`;
console.log("| Editor | Median | 95th percentile | Server's processor time, median | Memory after 10, 100 and 1,000 edits |\n|---|---|---|---|---|");
console.log(`| edit to hints | ${quantile(taken.clock, 0.5)} | ${quantile(taken.clock, 0.95)} | ${quantile(taken.processor, 0.5)} | ${taken.memory.join(", ")} |`);
