// Assembles one source in a scratch folder.
import { scratch } from "./workspace.mjs";

export function assemble(source, args = [], inputs = {}) {
  const folder = scratch({ "a.asm": source, ...inputs });
  try {
    const given = folder.list();
    const { status, stdout, stderr } = folder.run(["a.asm", ...args]);
    const names = folder.list().filter((name) => !given.includes(name));
    return { status, stdout, stderr, files: Object.fromEntries(names.map((name) => [name, folder.read(name)])) };
  } finally {
    folder.remove();
  }
}

// For a source that must assemble. `printed` holds the numbers that it PRINTs.
export function build(source, args = [], inputs = {}) {
  const result = assemble(source, [...args, "--cycles-json", "cycles"], inputs);
  if (result.status !== 0) throw new Error(`${result.stderr}\n${source.slice(0, 6000)}`);
  const printed = result.stdout.split(/\s+/).filter(Boolean).map(Number);
  return { ...result, printed, instructions: JSON.parse(result.files.cycles).instructions };
}
