// Prints the table of docs/speed.md. BEEBASM, TASS and ACME may name the peers, ELITE a checkout, and
// PROJECTS a list of others: on each line a name, a folder and BeebAsm's arguments, with tabs between.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { flatForPeers, multiplyTest, workloads } from "./workloads.mjs";

/** @typedef {{name: string, command: string[]}} Entrant */

const ROUNDS = 9;
const LISTING_ROUNDS = 3;
const ELITE_SOURCE = "1-source-files/main-sources/elite-source.asm";
const beamlock = process.argv[2];
const folder = fs.mkdtempSync(path.join(os.tmpdir(), "beamlock-bench-"));

/** No entrant if the program is not installed. @param {string} name @param {string} setting @param {string[]} args @returns {Entrant[]} */
function peer(name, setting, args) {
  const program = process.env[setting] ?? name.toLowerCase();
  return spawnSync(program, ["--help"]).error ? [] : [{ name, command: [program, ...args] }];
}

/** Median milliseconds. The commands take turns, so that drift falls on all alike. @param {string[][]} commands @param {number} runs */
function time(commands, runs, cwd = folder, rounds = ROUNDS) {
  const json = path.join(folder, "times.json");
  const quoted = commands.map((command) => command.map((word) => `'${word}'`).join(" "));
  /** @type {number[][]} */
  const times = commands.map(() => []);
  for (let round = 0; round < rounds; round++) {
    // Whichever goes first is slower by up to a millisecond, so each has its turn at that too.
    const order = commands.map((_, i) => (i + round) % commands.length);
    execFileSync("hyperfine", ["-N", "--warmup", runs > 1 ? "1" : "0", "--runs", `${runs}`, "--export-json", json, ...order.map((i) => quoted[i])], { cwd, stdio: "ignore" });
    const { results } = JSON.parse(fs.readFileSync(json, "utf8"));
    order.forEach((which, i) => times[which].push(...results[i].times));
  }
  return times.map((list) => 1000 * list.sort((a, b) => a - b)[list.length >> 1]);
}

/** @param {string[]} command */
const megabytes = (command, cwd = folder) =>
  Number(spawnSync("time", ["-f", "%M", ...command], { cwd, encoding: "utf8", maxBuffer: 1 << 28 }).stderr.trim().split("\n").at(-1)) / 1024;

/** Every .bin that the command writes in `outputs`. @param {string[]} command @param {string} cwd @param {string} outputs */
function written([program, ...args], cwd, outputs) {
  const paths = () => fs.readdirSync(outputs).filter((name) => name.endsWith(".bin")).map((name) => path.join(outputs, name));
  paths().forEach((name) => fs.utimesSync(name, 0, 0));
  execFileSync(program, args, { cwd, stdio: "ignore" });
  return paths().filter((name) => fs.statSync(name).mtimeMs > 0).map((name) => fs.readFileSync(name));
}

/** @param {string} title @param {string[]} ours @param {Entrant[]} peers @param {number} runs */
function race(title, ours, peers, runs, cwd = folder, outputs = folder) {
  const bytes = written(ours, cwd, outputs);
  assert.ok(bytes.length > 0, `${title} wrote nothing`);
  for (const { name, command } of peers) assert.deepEqual(written(command, cwd, outputs), bytes, `${name} gives other bytes`);
  const [own, ...others] = time([ours, ...peers.map(({ command }) => command)], runs, cwd);
  const ratios = peers.map(({ name }, i) => `${name} ${others[i].toFixed(1)} ms, ${(others[i] / own).toFixed(2)}×`);
  console.log(`| ${title} | ${own.toFixed(1)} ms | ${megabytes(ours, cwd).toFixed(0)} MB | ${ratios.join("; ")} |`);
}

/** Folders are relative to the list. @param {string} list */
function raceListings(list) {
  console.log("\n| Project | `--lst` | BeebAsm's `-v` | Ratio |\n|---|---|---|---|");
  const ratios = fs.readFileSync(list, "utf8").trim().split("\n").map((line) => {
    const [name, place, words] = line.split("\t");
    const args = words.split(" ");
    const commands = [[beamlock, ...args, "--lst", path.join(folder, "out.lst")], [process.env.BEEBASM ?? "beebasm", ...args, "-v"]];
    const [own, theirs] = time(commands, 1, path.resolve(path.dirname(list), place), LISTING_ROUNDS);
    console.log(`| ${name} | ${own.toFixed(0)} ms | ${theirs.toFixed(0)} ms | ${(theirs / own).toFixed(2)}× |`);
    return theirs / own;
  }).sort((a, b) => a - b);
  console.log(`\nOf ${ratios.length} projects, the median is ${ratios[ratios.length >> 1].toFixed(2)}× and the worst ${ratios[0].toFixed(3)}×.`);
}

/** @param {string} title @param {string} name @param {string[]} flags */
function scale(title, name, flags) {
  const commands = [[beamlock, `${name}.asm`, ...flags], [beamlock, `${name}10.asm`, ...flags]];
  const [once, tenfold] = flags.length ? time(commands, 1) : time(commands, 3);
  console.log(`| ${title} | ${(tenfold / once).toFixed(1)}× | ${(megabytes(commands[1]) / megabytes(commands[0])).toFixed(1)}× |`);
}

fs.writeFileSync(path.join(folder, "flat.s"), flatForPeers());
console.log("| Source | beamlock | Memory | Others |\n|---|---|---|---|");
for (const [name, source] of Object.entries(workloads)) {
  fs.writeFileSync(path.join(folder, `${name}.asm`), source(1));
  fs.writeFileSync(path.join(folder, `${name}10.asm`), source(10));
  const others = name === "flat" ? [...peer("64tass", "TASS", ["-q", "-b", "-o", "flat.bin", "flat.s"]), ...peer("ACME", "ACME", ["-o", "flat.bin", "flat.s"])] : [];
  race(name, [beamlock, `${name}.asm`], [...others, ...peer("BeebAsm", "BEEBASM", ["-i", `${name}.asm`])], name === "flat" ? 20 : 2);
}
if (process.env.ELITE) {
  const places = /** @type {const} */ ([process.env.ELITE, path.join(process.env.ELITE, "3-assembled-output")]);
  race("Elite", [beamlock, ELITE_SOURCE], peer("BeebAsm", "BEEBASM", ["-i", ELITE_SOURCE]), 2, ...places);
}
if (process.env.PROJECTS) raceListings(process.env.PROJECTS);
console.log("\n| Ten times the work | Time | Memory |\n|---|---|---|");
for (const name of Object.keys(workloads)) scale(name, name, []);
for (const name of Object.keys(workloads)) scale(`${name}, with \`--lst\``, name, ["--lst", "out.lst"]);
fs.writeFileSync(path.join(folder, "multiply.asm"), multiplyTest);
const [tested] = time([[beamlock, "multiply.asm", "--test"]], 2);
console.log(`\n| With \`--test\` | Time |\n|---|---|\n| All 65,536 cases of an 8-bit multiply | ${tested.toFixed(0)} ms |`);
fs.rmSync(folder, { recursive: true });
