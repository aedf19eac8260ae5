import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import test from "node:test";
import { build } from "./support/assemble.mjs";
import { bootAndWatch } from "./support/emulator.mjs";

for (const name of ["b", "master"]) {
  test(`the bars boot on a ${name}, and change colour once a line`, async (t) => {
    const source = fs.readFileSync(new URL("../examples/bars.asm", import.meta.url), "utf8");
    const { files, instructions } = build(source, ["-do", "bars.ssd", "-boot", "Bars"]);
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), "beamlock-"));
    t.after(() => fs.rmSync(folder, { recursive: true }));
    fs.writeFileSync(path.join(folder, "bars.ssd"), files["bars.ssd"]);
    const write = instructions.find((instruction) => instruction.bytes === "8d21fe");
    const times = await bootAndWatch(name, path.join(folder, "bars.ssd"), write.address, 160);
    assert.ok(times.length > 256 * 10);
    times.forEach((time, i) => assert.ok(i % 256 === 0 || time - times[i - 1] === 128));
  });
}
