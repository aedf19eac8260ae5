// Builds an example by the command in its heading, and runs it until its raster has started.
import fs from "node:fs";
import { build } from "./assemble.mjs";

const folder = new URL("../../examples/", import.meta.url);
export const readExample = (name) => fs.readFileSync(new URL(name, folder), "utf8");

export const ALL_EXAMPLES = fs.readdirSync(folder).filter((name) => name.endsWith(".asm")).map((name) => name.slice(0, -4));
// Those that draw a raster.
export const EXAMPLES = ALL_EXAMPLES.filter((name) => name !== "music");

export function buildExample(name, more = []) {
  const source = readExample(`${name}.asm`);
  const args = source.match(/^\\ beamlock \S+ (.*)$/m)[1].split(" ");
  return build(source, [...args, ...more], { "basic.bas": readExample("basic.bas") });
}

// The writes of each of the next few whole frames.
export async function framesOfWrites(screen, disc, count) {
  await screen.reset();
  screen.boot(disc);
  const writes = screen.watchWrites();
  const isLast = ({ address, value }) => address === 0xfe6e && value >= 0xa0;
  for (let waited = 0; waited < 400 && !writes.some(isLast); waited++) screen.runFrames(1);
  screen.runFrames(4);
  const first = writes.at(-1).frame + 1;
  screen.runFrames(count + 2);
  return Array.from({ length: count }, (_, i) => writes.filter(({ frame }) => frame === first + i));
}
