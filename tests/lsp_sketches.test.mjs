// What --lsp shows of a program that is slow to analyse, between an edit and its real figures.
import assert from "node:assert/strict";
import test from "node:test";
import { REFRESHES, startEditor } from "./support/editor.mjs";

// Each of these loops is followed trip by trip.
const SLOW_PART = `FOR n, 1, 400
  LDX #200
  .clear STA &3000 + n,X : DEX : BNE clear
NEXT
`;
const SOURCE = `ORG &2000
.start
  LDX #3
  LDA &3000,X \\ the last of the table
  NOP
  RTS
INCLUDE "slow.asm"
SAVE "A", start, P%
`;
const FIGURES = ["2  Σ2", "4  Σ6", "2  Σ8", "6  Σ14"];

async function editSlowSource(t, text, capabilities = REFRESHES) {
  const editor = await startEditor(t, { "a.asm": text, "slow.asm": SLOW_PART }, { capabilities });
  let onRefresh = () => {};
  editor.connection.onRequest("workspace/inlayHint/refresh", () => (onRefresh(), null));
  await editor.open("a.asm");
  await editor.hints("a.asm");
  const inOrder = (hints) => hints.sort((a, b) => a.position.line - b.position.line);
  return {
    ...editor,
    // The server is held until it has both the edit and the request, so that the two cannot race.
    async firstHints(words, replacement) {
      this.refreshed = new Promise((resolve) => (onRefresh = resolve));
      editor.server.kill("SIGSTOP");
      await editor.replace("a.asm", words, replacement);
      const hints = editor.hints("a.asm");
      await editor.connection.sendNotification("$/setTrace", { value: "off" });
      editor.server.kill("SIGCONT");
      return inOrder(await hints);
    },
    async firstLabels(words, replacement) {
      return (await this.firstHints(words, replacement)).map(({ label }) => label);
    },
  };
}

test("a changed line has its own cost at once, the rest keep theirs in brackets, and the real figures follow", async (t) => {
  const editor = await editSlowSource(t, SOURCE);
  assert.deepEqual(await editor.labels("a.asm"), FIGURES);
  assert.deepEqual(await editor.firstLabels("NOP", "LDA &30F0,X"), ["(2  Σ2)", "(4  Σ6)", "(4-5 p)", "(6  Σ14)"]);
  await editor.refreshed;
  assert.deepEqual(await editor.labels("a.asm"), ["2  Σ2", "4  Σ6", "4  Σ10", "6  Σ16"]);
});

test("a change to comments and spacing leaves the figures out of brackets, after their statements", async (t) => {
  const editor = await editSlowSource(t, SOURCE);
  const hints = await editor.firstHints("  LDA &3000,X \\ the last", "\\ New.\n    LDA &3000,X \\ the end");
  assert.deepEqual(hints.map(({ label }) => label), FIGURES);
  assert.deepEqual(hints.map(({ position }) => `${position.line}:${position.character}`), ["2:8", "4:15", "5:5", "6:5"]);
});

test("a change that emits the same bytes may still change the figures", async (t) => {
  const editor = await editSlowSource(t, SOURCE);
  assert.deepEqual(await editor.firstLabels("  NOP", ".next NOP"), ["(2  Σ2)", "(4  Σ6)", "(2)", "(6  Σ14)"]);
  assert.deepEqual(await editor.problems("a.asm"), []);
  assert.deepEqual(await editor.labels("a.asm"), ["2  Σ2", "4  Σ6", "2  Σ2", "6  Σ8"]);
});

test("a sketch reports no check as failed for want of its answer", async (t) => {
  const editor = await editSlowSource(t, `${SOURCE}ASSERT CYCLES(start, start + 5) = 6\n`);
  const published = [];
  editor.connection.onNotification("textDocument/publishDiagnostics", ({ diagnostics }) => published.push(...diagnostics));
  assert.equal((await editor.firstLabels("NOP", "PHA"))[2], "(3)");
  await editor.refreshed;
  assert.deepEqual(published, []);
});

test("an error that has been mended is withdrawn before the figures are ready", async (t) => {
  const editor = await editSlowSource(t, SOURCE);
  await editor.replace("a.asm", "NOP", "LDA #");
  assert.equal((await editor.problems("a.asm")).length, 1);
  let latest;
  editor.connection.onNotification("textDocument/publishDiagnostics", ({ diagnostics }) => (latest = diagnostics));
  assert.equal((await editor.firstLabels("LDA #", "LDA #1"))[2], "(2)");
  assert.deepEqual(latest, []);
});

test("an editor that cannot be told of better figures waits for them", async (t) => {
  const editor = await editSlowSource(t, SOURCE, {});
  assert.deepEqual(await editor.firstLabels("NOP", "PHA"), ["2  Σ2", "4  Σ6", "3  Σ9", "6  Σ15"]);
});
