// Runs code at &4000 on the built-in CPC.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import path from "node:path";
import { run } from "./depth.mjs";
import { program, scratch } from "./workspace.mjs";

export const INPUTS = 0x9000;
export const INPUT_COUNT = 4;
const DRIVER = 0x7000;
const MARKER_PORT = 0xff; // with &FF in A too, nothing answers it
const CALLS = 5;

// Each has the clock, in NOPs from the first displayed line, as its instruction ends.
export function portWrites(bytes, nops) {
  const folder = scratch({ OUT: bytes });
  const runner = path.join(path.dirname(program), "tests", "check_z80");
  const result = spawnSync(runner, ["run", folder.at("OUT"), String(nops)], { encoding: "utf8", maxBuffer: 1 << 26 });
  folder.remove();
  assert.equal(result.status, 0, result.error ?? result.stderr);
  return result.stdout.trim().split("\n")
    .map((line) => line.split(" "))
    .map(([clock, port, value]) => ({ clock: Number(clock), port: parseInt(port, 16), value: parseInt(value, 16) }));
}

const word = (value) => [value & 0xff, value >> 8];
const loadHl = (value) => [0x21, ...word(value)];
const poke = (address, value) => [0x3e, value, 0x32, ...word(address)];

// For each routine, the times of several calls with random registers and inputs, less the CALL's.
export function timesOfCalls(code, routines, { below, pick }) {
  const byte = () => pick([0, 1, 0x7f, 0x80, 0xff, below(8), below(256), below(256)]);
  const pops = [[0xf1], [0xc1], [0xd1], [0xdd, 0xe1], [0xfd, 0xe1], [0xe1]];
  const marker = [0x3e, 0xff, 0xd3, MARKER_PORT];
  const call = (routine) => [
    ...run(INPUTS, INPUT_COUNT).flatMap((address) => poke(address, byte())),
    ...pops.flatMap((pop) => [...loadHl(byte() * 256 + byte()), 0xe5, ...pop]),
    ...marker, 0xcd, ...word(routine), ...marker,
  ];
  // It starts by putting back the bytes that the jump to it covers.
  const driver = [...run(0, 3).flatMap((i) => poke(0x4000 + i, code[i])), ...routines.flatMap((routine) => run(0, CALLS).flatMap(() => call(routine))), 0x76];
  const image = Buffer.alloc(DRIVER - 0x4000 + driver.length);
  image.set(code);
  image.set([0xc3, ...word(DRIVER)]);
  image.set(driver, DRIVER - 0x4000);
  const clocks = portWrites(image, 3e6).filter(({ port }) => (port & 0xff) === MARKER_PORT).map(({ clock }) => clock);
  assert.equal(clocks.length, 2 * CALLS * routines.length, "a routine did not return");
  return routines.map((_, i) => run(i * CALLS, CALLS).map((n) => clocks[2 * n + 1] - clocks[2 * n] - 5 - 5));
}
