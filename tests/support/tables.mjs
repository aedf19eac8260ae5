// Tests from tables of short sources. A source is a string, or a list of lines.
import assert from "node:assert/strict";
import test from "node:test";
import { assemble } from "./assemble.mjs";

const text = (source) => [source].flat().join("\n");
const run = (source, inputs) => assemble(`${text(source)}\nSAVE "OUT", 0, P%`, [], inputs);

// Each row is a source, its bytes in hex, and a pattern for its warnings if it has any.
export function emits(title, rows, inputs) {
  for (const [source, hex, warnings = /^$/] of rows) {
    test(`${title}: ${JSON.stringify(text(source))}`, () => {
      const { status, stderr, files } = run(source, inputs);
      assert.equal(status, 0, stderr);
      assert.equal(files.OUT.toString("hex"), hex.replaceAll(" ", ""));
      assert.match(stderr, warnings);
    });
  }
}

// Each row is a source, and a pattern for the one error that it must give.
export function refuses(title, rows, inputs) {
  for (const [source, message] of rows) {
    test(`${title}, refused: ${JSON.stringify(text(source).slice(0, 100))}`, () => {
      const { status, stderr, files } = run(source, inputs);
      assert.deepEqual({ status, files }, { status: 1, files: {} });
      assert.match(stderr, message);
      assert.equal(stderr.match(/: error: /g).length, 1, stderr);
    });
  }
}
