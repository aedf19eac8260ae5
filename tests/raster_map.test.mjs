// The page in a browser, and its marks against the writes that jsbeeb sees.
/* global byLine, currentView, document, part, window */
import assert from "node:assert/strict";
import test from "node:test";
import { assemble, build } from "./support/assemble.mjs";
import { launchBrowser } from "./support/browser.mjs";
import { run } from "./support/depth.mjs";
import { buildExample, EXAMPLES, framesOfWrites } from "./support/examples.mjs";
import { crtc, handler, rupture } from "./support/frames.mjs";
import { FRAME, screenMachine } from "./support/screen.mjs";

const MAP = ["--raster-map", "map.html"];
const browser = await launchBrowser();
test.after(() => browser.close());

async function open(t, files) {
  const page = await browser.newPage({ viewport: { width: 1400, height: 900 } });
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("request", (request) => problems.push(request.url()));
  t.after(async () => {
    await page.close();
    assert.deepEqual(problems, []);
  });
  await page.setContent(files["map.html"].toString());
  return page;
}

const highlightedRow = (page) =>
  page.evaluate(() => document.getElementById("rows").textContent.split("\n")[document.getElementById("highlight").offsetTop / 15]);

async function pointAt(page, line, column) {
  const box = await page.locator("#picture").boundingBox();
  const { across, down, left, top } = await page.evaluate(() => currentView());
  await page.mouse.move(box.x + left + column * across, box.y + top + (line + 0.5) * down);
  return page.locator("#tip").innerText();
}

const screen = await screenMachine("b");
for (const name of EXAMPLES) {
  test(`${name}: the marks are the emulator's writes`, async (t) => {
    const { files, instructions } = buildExample(name, MAP);
    const page = await open(t, files);
    assert.ok(await page.locator("#cut-short").isHidden());
    const items = await page.evaluate(() => byLine.flat().map(({ item }) => item).filter(({ write }) => write));
    // RASTER_START runs once, and RASTER_ENTER's own writes come before the beam is known.
    const marks = items.filter(({ statement }) => !statement[3].startsWith("RASTER_"));
    const isOwn = ({ pc }) => instructions.find(({ address }) => address === pc).file === "a.asm";
    const fits = ({ start, end, write }, { beam, address, value }) =>
      (beam - (start % FRAME) + FRAME) % FRAME <= end - start && write.first === address && (write.value ?? value) === value;
    const sure = marks.filter(({ isOptional }) => !isOptional);
    assert.ok(sure.length > 0);
    for (const frame of await framesOfWrites(screen, files[`${name}.ssd`], 2)) {
      const writes = frame.filter(isOwn);
      assert.deepEqual(writes.filter((write) => !marks.some((mark) => fits(mark, write))), []);
      assert.deepEqual(sure.filter((mark) => !writes.some((write) => fits(mark, write))), []);
      if (name !== "wave") assert.deepEqual(marks.map(({ start, end }) => end - start), writes.map(() => 0));
    }
  });
}

test("pointing gives the line, the register and the position, and finds the row of the listing", async (t) => {
  const page = await open(t, buildExample("rupture", MAP).files);
  assert.match(await pointAt(page, 40, 16), /^a\.asm:\d+ +STA CRTC_DATA\nCRTC R4 \(&FE01\) = &0F\nlands at 40:16$/);
  assert.match(await highlightedRow(page), / 40:10 .*STA CRTC_DATA/);
  assert.match(await pointAt(page, 200, 50), /WAIT_BEAM[^]* to 288:0, \d+ cycles free/);
});

test("pointing at the listing lights the picture, and zooming keeps marks where they are", async (t) => {
  const page = await open(t, buildExample("bars", MAP).files);
  const pixels = () => page.evaluate(() => document.getElementById("picture").toDataURL());
  await pointAt(page, 156, 106);
  const [lit, { x, y }] = [await pixels(), await page.locator("#highlight").boundingBox()];
  await pointAt(page, 10, 10);
  assert.notEqual(await pixels(), lit);
  await page.mouse.move(x + 50, y + 7);
  assert.equal(await pixels(), lit);

  const before = await page.evaluate(() => currentView().down);
  await page.click("#zoom-in");
  assert.equal(await page.evaluate(() => currentView().down), before * 2);
  assert.match(await pointAt(page, 156, 106), /Video ULA palette[^]*lands at 156:106/);
});

test("a failed build's map says so, and finds the row of folded trips", async (t) => {
  const source = "ORG &2000 : ASSUME BEAM, 128\nFOR n, 1, 30 : STA &FE21 : NEXT\nRTS\nASSERT FALSE";
  const page = await open(t, assemble(source, MAP).files);
  assert.match(await page.locator("#failed:visible").innerText(), /build failed/);
  assert.match(await pointAt(page, 1, 60), /lands at 1:60/);
  assert.match(await highlightedRow(page), /28 more trips/);
});

test("an inexact time is a range, and a write on one path is not certain", async (t) => {
  const source = "ORG &2000 : ASSUME BEAM, 128 : ASSUME PHASE, 0 : STA &FE62\nDELAY 200 : BCC b : STA &FE20\n.b DELAY 300 : STA &FE21 : RTS";
  const page = await open(t, build(`INCLUDE "stdlib/delay.asm" : ${source}`, MAP).files);
  assert.match(await pointAt(page, 1, 6), /User VIA DDRB[^]*lands at 1:6$/);
  assert.match(await pointAt(page, 2, 84), /ULA control[^]*lands at 2:84\non some paths only/);
  assert.match(await pointAt(page, 5, 2), /lands between 5:1 and 5:4/);
});

test("source text stays text, and a source with no anchor is told how to add one", async (t) => {
  const text = "</script><script>window.ran = 1</script><!-- <b>&amp;</b> {{facts}}";
  const page = await open(t, build(`SOURCELINE 1, "<img src=x>"\nNOP ; ${text.slice(0, 40)}\nNOP ; ${text.slice(40)}`, MAP).files);
  const shown = await page.locator("#rows").textContent();
  for (const part of [text.slice(0, 40), text.slice(40), "<img src=x>"]) assert.ok(shown.includes(part), part);
  assert.equal(await page.evaluate(() => window.ran), undefined);
  assert.match(await page.locator("#no-anchor:visible").innerText(), /ASSUME BEAM/);
});

test("each part has its own handlers, free time and display", async (t) => {
  const short = rupture({ bottom: crtc({ 4: 22, 6: 10, 7: 19 }), top: crtc({ 4: 15, 6: 32, 7: 127 }), more: "RASTER_SWITCH plain, 50, 0", after: handler("plain", crtc({ 4: 38, 6: 32, 7: 35 })) });
  const page = await open(t, build(short, MAP).files);
  const shownLines = () => page.evaluate(() => part.pulses.filter(([, , signal]) => signal === 1).map(([start]) => start / 128));
  assert.deepEqual(await shownLines(), run(32, 128 + 80));
  assert.match(await pointAt(page, 169, 100), /^the handler bottom\nstarts at 170:0/);
  assert.match(await pointAt(page, 100, 50), /^free for main code\n40:70 to 16\d:/);
  const free = await page.locator("#free").innerText();

  await page.selectOption("#part", "plain");
  assert.deepEqual(await shownLines(), run(32, 256));
  assert.match(await pointAt(page, 170, 16), /^free for main code/);
  assert.match(await pointAt(page, 50, 16), /CRTC R4 \(&FE01\) = &26/);
  assert.notEqual(await page.locator("#free").innerText(), free);
});
