// Assembles one source in a scratch folder.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

export function assemble(source, args = []) {
  const cwd = fs.mkdtempSync(path.join(os.tmpdir(), "beamlock-"));
  try {
    fs.writeFileSync(path.join(cwd, "a.asm"), source);
    const options = { cwd, encoding: "utf8", maxBuffer: 1 << 28 };
    const { status, stdout, stderr } = spawnSync(process.env.BEAMLOCK, ["a.asm", ...args], options);
    const names = fs.readdirSync(cwd).filter((name) => name !== "a.asm");
    const files = Object.fromEntries(names.map((name) => [name, fs.readFileSync(path.join(cwd, name))]));
    return { status, stdout, stderr, files };
  } finally {
    fs.rmSync(cwd, { recursive: true });
  }
}

// For a source that must assemble. `printed` holds the numbers that it PRINTs.
export function build(source, args = []) {
  const result = assemble(source, [...args, "--cycles-json", "cycles"]);
  if (result.status !== 0) throw new Error(`${result.stderr}\n${source.slice(0, 6000)}`);
  const printed = result.stdout.split(/\s+/).filter(Boolean).map(Number);
  return { ...result, printed, instructions: JSON.parse(result.files.cycles).instructions };
}
