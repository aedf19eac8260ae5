// Writing .inf files with --inf, and reading them with PUTFILE.
import assert from "node:assert/strict";
import test from "node:test";
import { build, catalogue, refuse } from "./support/disc.mjs";
import { workspace } from "./support/workspace.mjs";

const quoted = (name) => `"${name.replaceAll('"', '""')}"`;
const withInf = (inf) => ({ files: { host: "abc", "host.inf": inf } });
function described(disc) {
  const [{ name, load, exec, locked }] = catalogue(disc);
  return `${name} ${load.toString(16)} ${exec.toString(16)}${locked ? " locked" : ""}`;
}

// The host's name; the name in the .inf; and the name as beamlock 0.1 wrote it.
for (const [host, field, released] of [
  ["Game", "$.Game", "$.Game"],
  ["TAPE", "$.TAPE", "$.TAPE"],
  ["50%", '"$.50%25"', "$.50%"],
  ["%41", '"$.%2541"', "$.%41"],
  ["a %41", '"$.a %2541"', '"$.a %41"'],
  ['a "b', '"$.a %22b"', '"$.a "b"'],
  ["£1", "$.`1", "$.£1"],
  ["D.é x", '"D.%C3%A9 x"', '"D.é x"'],
])
  test(`the .inf of ${host} puts it on a disc as SAVE would`, (t) => {
    const source = `EQUB 7 : SAVE ${quoted(host)}, 0, 1, &FF8023, &31900`;
    const numbers = " FFFF1900 FFFF8023 00000001\n";
    const w = workspace(t, { "a.asm": source });
    assert.equal(w.run(["a.asm", "--inf"]).status, 0);
    assert.equal(w.read(`${host}.inf`).toString(), field + numbers);
    for (const name of [field, released]) {
      const files = { [host]: w.read(host), [`${host}.inf`]: name + numbers };
      assert.deepEqual(build(t, `PUTFILE ${quoted(host)}`, { files }).disc, build(t, source).disc);
    }
  });

for (const [inf, expected] of [
  ["$.Game FF1900 FF8023", "$.Game 31900 38023"],
  ["Game\t1900\t1a03\t3\r\nanything", "$.Game 1900 1a03"],
  ["  B.Game   1900 \r", "B.Game 1900 1900"],
  ["$.Game 1900 1903 Locked CRC= 1234 NEXT Other", "$.Game 1900 1903 locked"],
  ["$.Game 1900 1903 L", "$.Game 1900 1903 locked"],
  ["$.Game 1900 1903 3 0B 1234 5678", "$.Game 1900 1903 locked"],
  ["$.Game 1900 1903 3 WRl", "$.Game 1900 1903"],
  ["$.Game 1900 1903 3 E", "$.Game 1900 1903"],
  ['$.Game 1900 1903 TITLE="L 1"', "$.Game 1900 1903"],
  ["TAPE Game 1900 1903 NEXT Other", "$.Game 1900 1903"],
  ['"TAPE" 1900 1903', "$.TAPE 1900 1903"],
  ['"$.%41%a3%" 1900 1903', "$.A\xa3% 1900 1903"],
  ['"" 1900 1903', "$.host 1900 1903"],
  [":0.$.Gamer 1900 1903", "$.Gamer 1900 1903"],
  ["\ufeff$.Game 1900 1903", "$.Game 1900 1903"],
])
  test(`PUTFILE reads ${JSON.stringify(inf)}`, (t) => {
    const { disc, stderr } = build(t, 'PUTFILE "host"', withInf(inf));
    assert.deepEqual([described(disc), catalogue(disc)[0].text, stderr], [expected, "abc", ""]);
  });

test("the statement's own name and addresses come first", (t) => {
  const files = { "lib/host": "abc", "lib/host.INF": "$.Game 1900 1903 L" };
  const put = (source) => described(build(t, source, { files, args: ["-I", "lib"] }).disc);
  assert.equal(put('PUTFILE "host", name\nname = "D.Mine"'), "D.Mine 1900 1903 locked");
  assert.equal(put('PUTFILE "host", address\naddress = &E00'), "$.host e00 e00");
});

test("an .inf that is missing or wrong", (t) => {
  refuse(t, 'PUTFILE "host"', /^a\.asm:1: error: .*needs a load address, or the file 'host\.inf'/, { files: { host: "" } });
  for (const [inf, message] of [
    ["", /host\.inf:1: there is no load address/],
    ["$.Game WR", /no load address/],
    ['"$.Game 1900 1903', /no closing quote/],
    ['"$.%00" 1900 1903', /%00/],
    ["$.Game &1900 &1903", /hex digits, but found '&1900'/],
    ["$.Game 1900 1FFFF1903", /found '1FFFF1903'/],
    ["LongAdfsName 1900 1903", /12 characters/],
  ])
    refuse(t, 'PUTFILE "host"', message, withInf(inf));
  const { disc, stderr } = build(t, 'PUTFILE "host"', withInf("$.Game 0 0 2"));
  assert.match(stderr, /warning: host\.inf gives a length of &2, but the file has &3/);
  assert.equal(catalogue(disc)[0].text, "abc");
});

test("an .inf is an input", (t) => {
  const w = workspace(t, { "a.asm": 'PUTFILE "host"', ...withInf("Game 0 0").files });
  assert.match(w.run(["a.asm", "-do", "a.ssd", "--depfile", "-"]).stdout, /^host\.inf:$/m);
  assert.match(w.run(["a.asm", "--lst", "host.inf"]).stderr, /would overwrite/);
});
