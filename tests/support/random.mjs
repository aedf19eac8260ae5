// Seeded choices. PROGRAMS and SEED choose how many random programs a test makes, and which.
import { run } from "./depth.mjs";

export const seeds = (usual) => run(Number(process.env.SEED ?? 1), Number(process.env.PROGRAMS ?? usual));

export function random(seed) {
  let state = seed * 2654435761 + 1;
  const below = (n) => ((state = (Math.imul(state, 1103515245) + 12345) >>> 0) >>> 8) % n;
  return { below, pick: (choices) => choices[below(choices.length)] };
}
