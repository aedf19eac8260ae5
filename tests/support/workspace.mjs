// A temporary folder of files to run the program in.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

export const program = path.resolve(process.env.BEAMLOCK);

// The caller removes it.
export function scratch(files = {}) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "beamlock-"));
  const at = (name) => path.join(folder, name);
  const write = (name, contents) => {
    fs.mkdirSync(path.dirname(at(name)), { recursive: true });
    fs.writeFileSync(at(name), contents);
  };
  for (const [name, contents] of Object.entries(files)) write(name, contents);
  return {
    at,
    write,
    read: (name) => fs.readFileSync(at(name)),
    list: () => fs.readdirSync(folder).sort(),
    run(args, options) {
      const result = spawnSync(program, args, { cwd: folder, encoding: "utf8", maxBuffer: 1 << 28, ...options });
      assert.ok(result.status === 0 || result.status === 1, `a crash: ${result.signal ?? result.status}\n${result.stderr}`);
      return result;
    },
    remove: () => fs.rmSync(folder, { recursive: true }),
  };
}

// Removed when the test ends.
export function workspace(t, files) {
  const folder = scratch(files);
  t.after(folder.remove);
  return folder;
}
