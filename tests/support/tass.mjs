// Debian's 64tass, as an independent judge of which instructions exist and how they are encoded.
import { spawnSync } from "node:child_process";
import { scratch } from "./workspace.mjs";

const CPUS = ["6502", "65c02", "w65c02"];

function run(cpu, lines) {
  const folder = scratch({ "a.s": [`.cpu "${CPUS[cpu]}"`, "*=$2000", ...lines].map((l) => ` ${l}\n`).join("") });
  const { stderr, status } = spawnSync("64tass", ["-q", "-b", "-Wall", "-o", "out", "a.s"], { cwd: folder.at("."), encoding: "utf8" });
  const bytes = status === 0 ? folder.read("out") : null;
  folder.remove();
  return { stderr, bytes };
}

export const encode = (cpu, lines) => run(cpu, lines).bytes;

// 64tass also takes bare shifts, operands on NOP and BRK, LDX A for TAX, brackets as sums, and an
// unknown word as a label.
export function accepted(cpu, lines) {
  const refusals = run(cpu, lines).stderr.matchAll(/^a\.s:(\d+):\d+: (?:error|warning: (?!.*-Wimmediate))/gm);
  const refused = new Set([...refusals].map((match) => match[1] - 3));
  const lenient = /^(ASL|LSR|ROL|ROR|INC|DEC|STZ|TRB|TSB) $|^LD[XY] A|^(NOP|BRK) .|^(?!JMP)... \(\$\w{4}\)$/;
  const exists = (line) => !lenient.test(line) && !(cpu === 0 && /^(PH[XY]|PL[XY]) $/.test(line));
  const isSum = (line) => / \(\$70\)$/.test(line) && !/^JMP/.test(line) && encode(cpu, [line])?.[0] % 32 !== 0x12;
  return lines.filter((line, i) => !refused.has(i) && exists(line) && !isSum(line));
}
