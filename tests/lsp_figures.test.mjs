// The counts that --lsp shows: hints, lenses, hovers, the time of a selection, and quick fixes.
import assert from "node:assert/strict";
import test from "node:test";
import { applyEdits, editSource, startEditor } from "./support/editor.mjs";
import { ALL_EXAMPLES, readExample } from "./support/examples.mjs";

// The rows of a listing that have cycles, gathered by statement in the order of the source.
function listedStatements(listing, source) {
  const [heading, ...rows] = listing.split("== Cycles for")[0].split("\n");
  const names = [...heading.matchAll(/\w+/g)];
  const cell = (row, name) => {
    const index = names.findIndex(([word]) => word === name);
    if (index < 0) return "";
    const end = name === "line" ? names[index].index + name.length : names[index + 1].index;
    return row.slice(names[index].index, end).trim();
  };
  const statements = new Map();
  const lines = source.split("\n");
  let previous = {};
  for (const row of rows.filter((each) => /^[0-9A-F]{4} /.test(each) && cell(each, "cycles") && cell(each, "line"))) {
    const line = Number(cell(row, "line")) - 1;
    const text = row.slice(names.at(-1).index).replace(/^[| ]+/, "").replace(/\s*[\\;].*/, "");
    const from = previous.line === line && lines[line].includes(text, previous.end) ? previous.end : 0;
    previous = { line, end: lines[line].indexOf(text, from) + text.length };
    const key = `${line}:${previous.end}`;
    const figures = Object.fromEntries(["cycles", "total", "beam"].map((name) => [name, cell(row, name)]));
    statements.set(key, [...(statements.get(key) ?? []), { ...figures, word: text.match(/\w+/)[0] }]);
  }
  return statements;
}

function readHint(label) {
  const [, cycles, copies = "1", rest] = label.match(/^(\S+)(?: [a-z?]+)?(?: ×(\d+))?(.*)$/);
  const ends = (mark) => {
    const [first = "", last = first] = rest.match(new RegExp(`${mark}(.*?)(  |$)`))?.[1].split("…") ?? [];
    return [first, last].map((figure) => figure.replace(/ \S+\?$/, ""));
  };
  return { cycles, copies: Number(copies), total: rest.includes("unreached") ? ["unreached", "unreached"] : ends("Σ"), beam: ends("@") };
}

function around(times) {
  if (new Set(times).size === 1) return times[0];
  const numbers = times.flatMap((time) => time.split(/[-/]/).map(Number));
  return `${Math.min(...numbers)}-${Math.max(...numbers)}`;
}

for (const name of ALL_EXAMPLES) {
  test(`the hints and lenses of ${name} equal its listing`, async (t) => {
    const source = readExample(`${name}.asm`);
    const editor = await startEditor(t, { "a.asm": source, "basic.bas": readExample("basic.bas") });
    await editor.open("a.asm");
    const listing = editor.folder.run(["a.asm", "-do", "a.ssd", "--lst", "-"]).stdout;
    const listed = listedStatements(listing, source);
    const hints = new Map((await editor.hints("a.asm")).map(({ position, label }) => [`${position.line}:${position.character}`, readHint(label)]));
    assert.ok(listed.size > 5);
    assert.deepEqual([...hints.keys()].sort(), [...listed.keys()].sort());
    for (const [place, rows] of listed) {
      const hint = hints.get(place);
      assert.equal(hint.cycles, around(rows.map(({ cycles }) => cycles)), place);
      assert.ok(hint.copies === rows.length || /more trips of FOR/.test(listing), place);
      // The listing leaves the total and beam of a user's macro to the rows under it.
      if (new RegExp(`^MACRO ${rows[0].word}\\b`, "m").test(source)) continue;
      for (const column of ["total", "beam"]) assert.deepEqual(hint[column], [rows[0][column], rows.at(-1)[column]], `${place} ${column}`);
    }
    const lenses = (await editor.ask("codeLens", "a.asm")).map(({ command }) => command.title.match(/^(\w+): (\S+)/).slice(1).join());
    const timed = [...listing.matchAll(/-- (routine|loop): \w+ ([^\s,]+)/g)].map((match) => match.slice(1).join());
    assert.deepEqual(lenses.sort(), timed.sort());
    assert.deepEqual(await editor.problems("a.asm"), []);
  });
}

// The expected cycles below are those of the 6502's data sheet.
const COUNTDOWN = `ORG &2000
.start
    LDX #3
.loop
    DEX
    BNE loop
    RTS
.other
    LDA &70 : STA &2100
    RTS
`;
const COUNTDOWN_HINTS = ["2  Σ2", "2  Σ2", "2/3  Σ4", "6  Σ10", "3  Σ3", "4  Σ7", "6  Σ13"];
const inBrackets = (labels) => labels.map((label) => `(${label})`);

test("hints follow an edit, and lenses sit on labels", async (t) => {
  const editor = await editSource(t, COUNTDOWN);
  assert.deepEqual(await editor.labels("a.asm"), COUNTDOWN_HINTS);
  const lenses = await editor.ask("codeLens", "a.asm");
  assert.deepEqual(lenses.map(({ range, command }) => [range.start.line, command.title]), [
    [1, "routine: 22 cycles, 6 bytes"],
    [3, "loop: 5 cycles a trip, 3 bytes"],
    [7, "routine: 13 cycles, 6 bytes"],
  ]);
  await editor.replace("a.asm", "&70", "&170");
  assert.deepEqual((await editor.labels("a.asm")).slice(4), ["4  Σ4", "4  Σ8", "6  Σ14"]);
  const some = await editor.ask("inlayHint", "a.asm", { range: editor.rangeOf("a.asm", "DEX\n    BNE loop") });
  assert.deepEqual(some.map(({ position }) => position), [{ line: 4, character: 7 }, { line: 5, character: 12 }]);
});

test("counts stay, in brackets, while a line is half typed or a block is open", async (t) => {
  const editor = await editSource(t, COUNTDOWN);
  await editor.hints("a.asm");
  await editor.replace("a.asm", "^^.loop", "    LDA #\n");
  assert.deepEqual(await editor.labels("a.asm"), inBrackets(COUNTDOWN_HINTS));
  await editor.replace("a.asm", "LDA #\n", "IF 1\n\n");
  await editor.replace("a.asm", "^^.other", "\\ more\n");
  const hints = await editor.hints("a.asm");
  assert.deepEqual(hints.map(({ label }) => label), inBrackets(COUNTDOWN_HINTS));
  assert.deepEqual(hints.map(({ position }) => position.line), [2, 6, 7, 8, 11, 11, 12]);
  await editor.set("a.asm", COUNTDOWN);
  assert.deepEqual(await editor.labels("a.asm"), COUNTDOWN_HINTS);
});

test("with a lasting error, other counts are fresh, and none runs through the faulty line", async (t) => {
  const editor = await editSource(t, COUNTDOWN.replace("DEX", "size = 1 +\n    DEX : LDA #size : wrong"));
  assert.deepEqual((await editor.labels("a.asm")).slice(-3), inBrackets(COUNTDOWN_HINTS.slice(-3)));
  await editor.replace("a.asm", "&70", "&170");
  assert.deepEqual((await editor.labels("a.asm")).slice(-3), inBrackets(["4  Σ4", "4  Σ8", "6  Σ14"]));
  const titles = (await editor.ask("codeLens", "a.asm")).map(({ range, command }) => [range.start.line, command.title]);
  for (const [, title] of titles.filter(([line]) => line < 4)) assert.match(title, /^\(routine: \d+\+ /);
});

test("a failed check leaves the counts as they are", async (t) => {
  const editor = await editSource(t, `${COUNTDOWN}ASSERT CYCLES(other, other + 2) = 9`);
  assert.deepEqual(await editor.labels("a.asm"), COUNTDOWN_HINTS);
  assert.equal((await editor.problems("a.asm")).length, 1);
});

test("a statement with many copies shows what holds for all of them", async (t) => {
  const editor = await editSource(t, "MACRO load from\n LDA from\nENDMACRO\nORG &2000\n.start\n load &70\n load &170\n RTS");
  assert.deepEqual(await editor.labels("a.asm"), ["3-4 ×2  Σ3…7", "3  Σ3", "4  Σ7", "6  Σ13"]);
});

test("a hover gives a cost's reason, a symbol's value and a library macro's contract", async (t) => {
  const editor = await editSource(t, `INCLUDE "stdlib/delay.asm"
\\ Where the *pictures* are.
table = &30FF
ORG &2000
.start LDX #1 : LDA table,X
    DELAY 20, "XF"
    RTS`);
  const hover = async (words) => (await editor.at("hover", "a.asm", words))?.contents.value;
  assert.match(await hover("LDA"), /\*\*5 cycles\*\*[^]*takes 4 cycles by itself[^]*page is, or may be, crossed/);
  assert.match(await hover("LDA ^table"), /table = &30FF \(12543\)[^]*Where the \\\*pictures\\\* are/);
  assert.match(await hover("DELAY"), /MACRO DELAY n, clobber[^]*exactly n cycles[^]*\| Changes \|[^]*\*\*20 cycles\*\*/);
  assert.match(await hover("ORG"), /Move the address/);
  assert.equal(await hover("Where"), undefined);
});

test("a selection is timed with its loops and calls, and once for each copy", async (t) => {
  const editor = await editSource(t, `${COUNTDOWN}.caller JSR other : NOP
FOR i, 0, 2
    INX : INY
NEXT
RTS`);
  const time = async (words) => {
    const { min, max, copies } = await editor.command("beamlock.time", "a.asm", editor.rangeOf("a.asm", words));
    return [min, max, copies];
  };
  assert.deepEqual(await time("LDX #3\n.loop\n    DEX\n    BNE loop"), [16, 16, 1]);
  assert.deepEqual(await time("JSR other : NOP"), [21, 21, 1]);
  assert.deepEqual(await time("70 : ST"), [7, 7, 1]);
  assert.deepEqual(await time("INX : INY"), [4, 4, 3]);
  assert.deepEqual(await time("FOR i, 0, 2\n    INX : INY\nNEXT"), [12, 12, 1]);
  assert.deepEqual(await time("ORG"), [undefined, undefined, undefined]);
  const [action] = await editor.ask("codeAction", "a.asm", { range: editor.rangeOf("a.asm", "INX"), context: { diagnostics: [] } });
  assert.equal((await editor.connection.sendRequest("workspace/executeCommand", action)).min, 2);
});

test("a quick fix inserts the ASSUME that an error or an open time asks for", async (t) => {
  const source = "ORG &2000\r\n.start\r\n\tJSR &FFEE\r\n.end RTS\r\n.wait LDA &FE4D : BEQ wait : RTS\r\nPRINT MAXCYCLES(start, end)\r\n";
  const editor = await editSource(t, source);
  const fixed = async (words) => {
    const { start } = editor.rangeOf("a.asm", words);
    const [action] = await editor.ask("codeAction", "a.asm", { range: { start, end: start }, context: { diagnostics: [] } });
    return applyEdits(source, action.edit.changes[editor.uri("a.asm")]);
  };
  assert.equal(await fixed("BEQ"), source.replace(".wait ", ".wait ASSUME TRIPS, low, high : "));
  const withCall = await fixed("PRINT");
  assert.equal(withCall, source.replace("\tJSR", "\tASSUME CALL, low, high\r\n\tJSR"));
  await editor.set("a.asm", withCall.replace("low, high", "100, 200"));
  assert.deepEqual(await editor.problems("a.asm"), []);
});

test("a Z80 source has its counts in NOPs, and its own instructions", async (t) => {
  const editor = await editSource(t, 'MACHINE "cpc"\n org &4000\nstart: ld a,(ix+1)\n djnz start\n ret');
  assert.deepEqual((await editor.labels("a.asm")).map((label) => label.split(" ")[0]), ["5", "3/4", "3"]);
  assert.match((await editor.at("hover", "a.asm", "ld")).contents.value, /5 NOPs[^]*19 T-states/);
  assert.deepEqual((await editor.at("definition", "a.asm", "djnz ^start"))[0].range, editor.rangeOf("a.asm", "start"));
  const offered = (await editor.at("completion", "a.asm", "r^et")).map(({ label }) => label);
  assert.deepEqual([offered.includes("ldir"), offered.includes("lda")], [true, false]);
});

test("the raster map is the command line's", async (t) => {
  const editor = await editSource(t, readExample("bars.asm"));
  const page = editor.folder.run(["a.asm", "-do", "a.ssd", "--raster-map", "-"]).stdout;
  assert.equal(await editor.command("beamlock.rasterMap", "a.asm"), page);
});
