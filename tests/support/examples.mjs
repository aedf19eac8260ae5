// Builds an example by the command in its heading, and runs it until its raster has started.
import assert from "node:assert/strict";
import fs from "node:fs";
import { build } from "./assemble.mjs";

const folder = new URL("../../examples/", import.meta.url);
export const readExample = (name) => fs.readFileSync(new URL(name, folder), "utf8");

export const ALL_EXAMPLES = fs.readdirSync(folder).filter((name) => name.endsWith(".asm")).map((name) => name.slice(0, -4));
// Those that draw the same raster in every frame. The others have tests of their own.
export const EXAMPLES = ALL_EXAMPLES.filter((name) => !["demo", "music"].includes(name));

export function buildExample(name, more = []) {
  const source = readExample(`${name}.asm`);
  const args = source.match(/^\\ beamlock \S+ (.*)$/m)[1].split(" ");
  return build(source, [...args, ...more], { "basic.bas": readExample("basic.bas") });
}

// Boots a disc, and gives a list that grows with its writes. With `tv`, the machine is one that its
// owner has changed: it has that *TV setting, and CA1 on the other edge.
export async function startExample(screen, disc, tv) {
  await screen.reset();
  if (tv !== undefined) {
    screen.onCommand(() => {
      screen.cpu.writemem(0x290, tv);
      screen.cpu.sysvia.pcr |= 1;
    });
  }
  screen.boot(disc);
  const writes = screen.watchWrites();
  screen.runUntil(() => writes.some(({ address, value }) => address === 0xfe6e && value >= 0xa0));
  if (tv !== undefined) assert.deepEqual([screen.cpu.peekmem(0x290), screen.cpu.sysvia.pcr & 1], [tv, 1]);
  return writes;
}

// The writes of each of the next few whole frames.
export async function framesOfWrites(screen, disc, count, tv) {
  const writes = await startExample(screen, disc, tv);
  screen.runFrames(4);
  const first = writes.at(-1).frame + 1;
  screen.runFrames(count + 2);
  return Array.from({ length: count }, (_, i) => writes.filter(({ frame }) => frame === first + i));
}
