// The model of the 6845 against jsbeeb's, character by character, under random writes.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import path from "node:path";
import test from "node:test";
import { HDISPENABLE, USERDISPENABLE, VDISPENABLE, Video } from "jsbeeb/src/video.js";
import { random, seeds } from "./support/random.mjs";

const DRIVER = path.join(path.dirname(process.env.BEAMLOCK), "tests", "drive_crtc");
const [DISPLAY, HSYNC, VSYNC, RESTART] = [1, 2, 4, 8];
const SHOWN = HDISPENABLE | VDISPENABLE | USERDISPENABLE;
const pixels = new Uint32Array(1024 * 625);

// Small frames, so that every kind of edge comes often. Interlace stays off.
function randomWrites(seed) {
  const { below, pick } = random(seed);
  const choices = [
    () => pick([0, 1, 2, 3, 7, 7, 9, 9, 9, 9]),
    () => below(11),
    () => below(9),
    () => below(5) * 16 + 1 + below(4),
    () => below(5),
    () => pick([0, 0, 0, 1, 2, 5]),
    () => below(6),
    () => below(6),
    () => pick([0, 0, 0, 0x30]),
    () => below(4),
  ];
  const first = choices.map((choose, register) => [register, choose(), 0]);
  const later = Array.from({ length: 150 }, () => below(choices.length));
  return [...first, ...later.map((register) => [register, choices[register](), pick([below(4), below(40), below(600)])])];
}

function onJsbeeb(writes) {
  const video = new Video(false, pixels, () => {});
  const signals = [];
  let shows = false;
  Object.assign(video, { cpu: { videoRead: () => 0 }, sysvia: { setVBlankInt() {} }, paintAndClear() {} });
  // It asks for a character's bytes after it has settled whether to show them.
  video.readVideoMem = () => (shows ||= (video.dispEnabled & SHOWN) === SHOWN);
  video.blitFb = video.teletext.fetchData = () => {};
  video.ula.write(0, 0x10); // a character in every cycle
  video.firstScanline = false;
  for (const [register, value, ticks] of writes) {
    video.crtc.write(0, register);
    video.crtc.write(1, value);
    for (let tick = 0; tick < ticks; tick++) {
      const restarts = video.firstScanline && video.horizCounter === 0;
      shows = false;
      video.polltime(1);
      signals.push(shows * DISPLAY + video.inHSync * HSYNC + video.inVSync * VSYNC + restarts * RESTART);
    }
  }
  return signals;
}

test("the display, both syncs and each restart come on the same characters", () => {
  const seen = new Set();
  for (const seed of seeds(8)) {
    const writes = randomWrites(seed);
    const ours = [...execFileSync(DRIVER, { input: writes.map((write) => `${write.join(" ")}\n`).join("") })].map((byte) => byte & 15);
    const theirs = onJsbeeb(writes);
    assert.equal(ours.length, theirs.length);
    const tick = theirs.findIndex((signals, i) => signals !== ours[i]);
    assert.equal(tick, -1, `seed ${seed}, character ${tick}: ${ours[tick]} and not ${theirs[tick]}`);
    theirs.forEach((signals) => seen.add(signals));
  }
  assert.equal(seen.size, 16);
});
