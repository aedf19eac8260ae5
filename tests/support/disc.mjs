// Builds a disc image from one source, and reads it back.
import assert from "node:assert/strict";
import { workspace } from "./workspace.mjs";

/** @typedef {{ files?: Record<string, string | Buffer>, args?: string[] }} Extras */

/** @param {string} text */
export const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");

/**
 * @param {import("node:test").TestContext} t
 * @param {string} source
 * @param {Extras} extras
 */
export function build(t, source, { files, args = [] } = {}) {
  const w = workspace(t, { "a.asm": source, ...files });
  const result = w.run(["a.asm", "-do", "a.ssd", ...args]);
  assert.equal(result.status, 0, result.stderr);
  return { disc: w.read("a.ssd"), stderr: result.stderr };
}

/**
 * The build must fail with `message`, and leave an earlier image alone.
 * @param {import("node:test").TestContext} t
 * @param {string} source
 * @param {RegExp} message
 * @param {Extras} extras
 */
export function refuse(t, source, message, { files, args = [] } = {}) {
  const w = workspace(t, { "a.asm": source, "a.ssd": "old", ...files });
  const result = w.run(["a.asm", "-do", "a.ssd", ...args]);
  assert.equal(result.status, 1);
  assert.match(result.stderr, message);
  assert.equal(w.read("a.ssd").toString(), "old");
}

/** @param {Buffer} disc */
export const onlyFile = (disc) => disc.subarray(512, 512 + disc.readUInt16LE(0x10c));

/**
 * The files of the catalogue at byte `start`, newest first. Each name has one character to a byte.
 * @param {Buffer} disc
 */
export function catalogue(disc, start = 0) {
  return Array.from({ length: disc[start + 0x105] / 8 }, (_, i) => {
    const at = start + 8 + 8 * i;
    const high = disc[at + 0x106];
    /** @type {(offset: number, shift: number) => number} */
    const field = (offset, shift) => disc.readUInt16LE(at + 0x100 + offset) | (((high >> shift) & 3) << 16);
    const sector = disc[at + 0x107] | ((high & 3) << 8);
    return {
      name: `${String.fromCharCode(disc[at + 7] & 0x7f)}.${disc.toString("latin1", at, at + 7).trimEnd()}`,
      load: field(0, 2),
      exec: field(2, 6),
      locked: disc[at + 7] >= 0x80,
      sector,
      text: disc.toString("latin1", sector * 256, sector * 256 + field(4, 4)),
    };
  });
}
