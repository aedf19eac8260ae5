// What raster_map.c found, and how it is put into words.
/* exported LINE, LINES, facts, byLine, part, stretches, pickPart, describe, describeStretch, position, sharesRow */

/**
 * A statement: its first and last rows of the listing, its file and line, and its text.
 * @typedef {[number, number, string, string]} Statement
 *
 * A piece of code runs from `start` to `end`. A write lands at a time from `start` to `end`.
 * @typedef {object} Item
 * @property {Statement} statement
 * @property {number} start
 * @property {number} end
 * @property {boolean} isFree
 * @property {boolean} isInexact
 * @property {boolean} isOptional
 * @property {boolean} isUncounted
 * @property {number} part from 1, or 0 for code that is in no handler
 * @property {Write} [write]
 *
 * @typedef {"ula" | "crtc" | "via" | "other"} Device
 * @typedef {{device: Device, first: number, last: number, value: number | null, selected?: number | null}} Write
 *
 * A part is the handlers of one frame. Its pulses are the CRTC's signals: start, end and kind.
 * @typedef {{name: string, lead: number, firstStart: number, lastStart: number, firstEnd: number, lastEnd?: number}} Handler
 * @typedef {{free: string, unfollowed: string, isFaulty: number, handlers: Handler[], pulses: number[][]}} Part
 *
 * Time that a handler may have the CPU, or with no handler, time that main code is sure of.
 * @typedef {{start: number, end: number, handler?: Handler}} Stretch
 */

const GATE_ARRAY_REGISTERS = ["pen", "colour", "mode and ROMs", "RAM"];
const ELECTRON_REGISTERS = ["interrupt control", "unused", "screen start low", "screen start high", "cassette", "interrupt clear and paging", "counter", "control"];
const VIA_REGISTERS = "ORB ORA DDRB DDRA T1C-L T1C-H T1L-L T1L-H T2C-L T2C-H SR ACR PCR IFR IER ORA".split(" ");

/** @type {{title: string, isCpc: number, isElectron: number, hasFailed: number, hasAnchor: number, isCutShort: number, line: number, lines: number, firstPart: number, parts: Part[], listing: string, statements: Statement[], pieces: number[][], writes: number[][]}} */
const facts = JSON.parse(document.getElementById("facts")?.textContent ?? "");
const LINE = facts.line;
const LINES = facts.lines;

/** The gate array is drawn as the ULA is, and the PPI as a VIA. @param {number} address @returns {Device} */
function deviceAt(address) {
  if (facts.isCpc) return !(address & 0x4000) ? "crtc" : !(address & 0x8000) ? "ula" : !(address & 0x0800) ? "via" : "other";
  if (facts.isElectron) return address & 8 ? "ula" : "other";
  const offset = address & 0xff;
  return offset < 0x08 ? "crtc" : offset >= 0x20 && offset < 0x24 ? "ula" : offset >= 0x40 && offset < 0x80 ? "via" : "other";
}

/** Whether a write to the CRTC chooses a register. @param {number} address */
const selectsRegister = (address) => !(address & (facts.isCpc ? 0x300 : 1));

/** @param {number[]} fields @returns {Item} */
function readItem([statement, start, end, flags, owner, first, last, value]) {
  const [isFree, isInexact, isOptional, isUncounted] = [1, 2, 4, 8].map((bit) => (flags & bit) > 0);
  const item = { statement: facts.statements[statement], start, end, part: owner, isFree, isInexact, isOptional, isUncounted };
  if (!first) return item;
  return { ...item, isInexact: end > start, write: { device: deviceAt(first), first, last, value: value > 0xff ? null : value } };
}

/** A write to the CRTC's data goes to the register that was selected just before it. @param {Item[]} writes */
function findCrtcRegisters(writes) {
  /** @type {Item | undefined} */
  let selection;
  for (const item of [...writes].sort((a, b) => a.start - b.start)) {
    if (item.write?.device !== "crtc") continue;
    if (selectsRegister(item.write.first)) selection = item;
    else if (selection && !selection.isOptional && item.start - selection.start < LINE) item.write.selected = selection.write?.value;
  }
}

/** For each line, its items, with the time at which that line starts on the item's own clock. @param {number} index of the part */
function placeItems(index) {
  /** @param {number[][]} rows */
  const read = (rows) => rows.map(readItem).filter((item) => !item.part || item.part === index + 1);
  const writes = read(facts.writes);
  findCrtcRegisters(writes);
  /** @type {{item: Item, base: number}[][]} */
  const lines = Array.from({ length: LINES }, () => []);
  for (const item of [...read(facts.pieces), ...writes]) {
    const last = item.write ? item.end : item.end - 1;
    for (let base = item.start - (item.start % LINE); base <= last; base += LINE) lines[(base / LINE) % LINES].push({ item, base });
  }
  return lines;
}

/** @param {Handler[]} handlers @returns {Stretch[]} */
function findStretches(handlers) {
  const frame = LINE * LINES;
  return handlers.flatMap((handler, index) => {
    const next = handlers[(index + 1) % handlers.length];
    const due = next.firstStart - next.lead + (next.lastStart <= handler.firstStart || next === handler ? frame : 0);
    const end = handler.lastEnd ?? Math.max(due, handler.firstEnd);
    // A frame later, so that an interrupt that comes before vsync has a positive time.
    const own = { start: frame + handler.firstStart - handler.lead, end: frame + Math.min(end, handler.firstStart + frame), handler };
    return end < due ? [own, { start: own.end, end: frame + due }] : [own];
  });
}

/** What is shown, which `pickPart` sets. @type {Part} */
let part;
/** @type {Stretch[]} */
let stretches;
/** @type {ReturnType<typeof placeItems>} */
let byLine;

/** @param {number} index */
function pickPart(index) {
  part = facts.parts[index] ?? { free: "", unfollowed: "", isFaulty: 0, handlers: [], pulses: [] };
  stretches = findStretches(part.handlers);
  byLine = placeItems(index);
}

/** The folded trips of a loop are many statements on one row. @param {Statement} statement @param {Statement | null} other */
function sharesRow(statement, other) {
  return statement[0] === other?.[0];
}

/** @param {number} time */
const position = (time) => `${Math.floor(time / LINE) % LINES}:${time % LINE}`;
/** @param {number} value @param {number} digits */
const hex = (value, digits) => `&${value.toString(16).toUpperCase().padStart(digits, "0")}`;

/** @param {Write} write */
function registerName({ device, first, last, value, selected }) {
  /** @param {number} address */
  const spell = (address) => (facts.isCpc ? `${hex(address >> 8, 2)}xx` : hex(address, 4));
  if (last > first) return `one of ${spell(first)} to ${spell(last)}`;
  if (facts.isElectron) return `ULA ${ELECTRON_REGISTERS[first & 15] ?? `palette ${first & 7}`} (${spell(first)})`;
  const names = {
    ula: first % 2 ? "Video ULA palette" : "Video ULA control",
    crtc: selectsRegister(first) ? "CRTC address" : typeof selected === "number" ? `CRTC R${selected & 31}` : "CRTC data",
    via: `${first & 0x20 ? "User" : "System"} VIA ${VIA_REGISTERS[first & 15]}`,
    other: "Register",
  };
  const cpcNames = { ...names, ula: `Gate array${value === null ? "" : ` ${GATE_ARRAY_REGISTERS[value >> 6]}`}`, via: "PPI", other: "Port" };
  return `${(facts.isCpc ? cpcNames : names)[device]} (${spell(first)})`;
}

/** @param {Item} item */
function describe(item) {
  const { statement, start, end, write } = item;
  const lines = [`${statement[2]}  ${statement[3]}`];
  if (write) {
    lines.push(registerName(write) + (write.value === null ? "" : ` = ${hex(write.value, 2)}`));
    lines.push(end > start ? `lands between ${position(start)} and ${position(end)}` : `lands at ${position(start)}`);
  } else {
    const length = item.isInexact ? "" : `, ${end - start} ${facts.isCpc ? "NOP" : "cycle"}${end - start === 1 ? "" : "s"}`;
    lines.push(`${item.isInexact ? "somewhere in " : ""}${position(start)} to ${position(end)}${length}${item.isFree ? " free" : ""}`);
  }
  if (item.isUncounted) lines.push("if the loop is still running: its count is not known");
  else if (item.isOptional) lines.push("on some paths only");
  return lines.join("\n");
}

/** @param {Stretch} stretch */
function describeStretch({ start, end, handler }) {
  if (!handler) return `free for main code\n${position(start)} to ${position(end)}, ${end - start} cycles`;
  /** @param {number} first @param {number} [last] */
  const range = (first, last) => position(first) + (last === undefined ? " or later" : last > first ? ` to ${position(last)}` : "");
  return [
    `the handler ${handler.name}`,
    `starts at ${range(handler.firstStart, handler.lastStart)}, ${handler.lead} cycles after its interrupt`,
    `ends at ${range(handler.firstEnd, handler.lastEnd)}`,
  ].join("\n");
}
