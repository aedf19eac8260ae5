// A temporary folder of files to run the program in, removed when the test ends.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const program = path.resolve(process.env.BEAMLOCK);

export function workspace(t, files = {}) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "beamlock-"));
  t.after(() => fs.rmSync(folder, { recursive: true }));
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
    run: (args, options) => spawnSync(program, args, { cwd: folder, encoding: "utf8", ...options }),
  };
}
