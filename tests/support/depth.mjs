// FULL=1 runs the emulator tests at the sizes that the manual reports, which takes many minutes.
export const sized = (quick, full) => (process.env.FULL ? full : quick);
export const run = (first, count) => Array.from({ length: count }, (_, i) => first + i);
