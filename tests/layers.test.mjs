// The #includes of src/ keep to the layers that docs/architecture.md describes.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";
import { fileURLToPath } from "node:url";

// A folder may use itself and those before it.
const FOLDERS = [
  "base",
  "cpu", "cpu/m6502", "cpu/z80", "machine",
  "run", "run/m6502", "run/z80",
  "timing/values", "timing/program", "timing/solve", "timing/paths", "timing",
  "syntax",
  "assemble/core", "assemble/directives", "assemble/timing", "assemble/schedule", "assemble/testing", "assemble",
  "disc", "report", "lsp", "cli",
];

// The language is recursive, so each of these may call back into the module that called it.
const RECURSION = [
  "assemble/core/functions -> assemble/core/evaluate", // arguments are expressions
  "assemble/include -> assemble/execute", // a file holds statements
  "assemble/macro -> assemble/execute", // and so does a macro
];

// A module is a .c file with its header. Maps each module to those that it includes.
function readUses() {
  const root = fileURLToPath(new URL("../src", import.meta.url));
  const uses = new Map();
  for (const file of fs.readdirSync(root, { recursive: true }).filter((name) => /\.[ch]$/.test(name))) {
    const user = file.slice(0, -2).replaceAll(path.sep, "/");
    const used = uses.get(user) ?? new Set();
    for (const [, name] of fs.readFileSync(path.join(root, file), "utf8").matchAll(/^#include "(.*)\.h"/gm))
      if (name !== user) used.add(name);
    uses.set(user, used);
  }
  return uses;
}

const uses = readUses();
const pairs = [...uses].flatMap(([user, all]) => [...all].map((used) => [user, used]));
const folder = (module) => path.posix.dirname(module);
const layer = (module) => FOLDERS.indexOf(folder(module));

test("every file, and every file that is included, is in a listed folder", () => {
  assert.deepEqual([...uses.keys(), ...pairs.flat()].filter((module) => layer(module) < 0), []);
});

test("a folder uses only those before it", () => {
  assert.deepEqual(pairs.filter(([user, used]) => layer(used) > layer(user)), []);
});

test("the files of a folder do not use each other in a circle", () => {
  const cleared = new Set();
  const visit = (module, trail) => {
    assert.ok(!trail.includes(module), [...trail.slice(trail.indexOf(module)), module].join(" -> "));
    if (cleared.has(module)) return;
    for (const used of uses.get(module) ?? [])
      if (!RECURSION.includes(`${module} -> ${used}`)) visit(used, [...trail, module]);
    cleared.add(module);
  };
  for (const module of uses.keys()) visit(module, []);
});

test("each exception for recursion is still needed", () => {
  const present = pairs.map((pair) => pair.join(" -> "));
  assert.deepEqual(RECURSION.filter((pair) => !present.includes(pair)), []);
});
