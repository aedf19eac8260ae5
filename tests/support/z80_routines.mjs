// Random Z80 routines. Any instruction's result or flags may come to decide a branch or a loop's
// count, so a wrong effect shows as a wrong time.
import { INPUT_COUNT, INPUTS } from "./cpc.mjs";
import { run } from "./depth.mjs";

const REGISTERS = ["a", "b", "c", "d", "e", "h", "l"];
const HALVES = ["ixh", "ixl", "iyh", "iyl"];
const PAIRS = ["bc", "de", "hl"];
const STACKED = [...PAIRS, "af", "ix", "iy"];
const CONDITIONS = ["nz", "z", "nc", "c", "po", "pe", "p", "m"];
const ARITHMETIC = ["add a,", "adc a,", "sub ", "sbc a,", "and ", "xor ", "or ", "cp "];
const SHIFTS = ["rlc", "rrc", "rl", "rr", "sla", "sra", "sll", "srl"];
const BARE = ["rlca", "rrca", "rla", "rra", "cpl", "scf", "ccf", "neg", "exx", "ex af,af'", "ex de,hl"];
const CELLS = 6;

export function generateRoutine(name, { below, pick }) {
  let labels = 0;
  const leaves = [];
  const label = () => `${name}_${labels++}`;
  const byte = () => pick([0, 1, 2, 0x7f, 0x80, 0xff, below(256), below(256)]);
  const word = () => byte() * 256 + byte();
  const register = () => pick(REGISTERS);
  const data = pick([`${name}_data`, "&A0FE"]);
  const cell = (room = 1) => `${data}+${below(CELLS - room + 1)}`;
  const input = () => `ld a,(${INPUTS + below(INPUT_COUNT)})`;
  const lines = (...parts) => parts.join("\n ");
  const isKnown = below(3) > 0;

  const onByte = (operand) => pick([
    () => pick(ARITHMETIC) + operand,
    () => pick(ARITHMETIC) + operand,
    () => `${pick(["inc", "dec"])} ${operand}`,
    () => `${pick(SHIFTS)} ${operand}`,
    () => `${pick(["bit", "set", "res"])} ${pick([7, below(8)])},${operand}`,
    () => `ld ${register()},${operand}`,
    () => `ld ${operand},${pick([register(), byte()])}`,
  ])();

  const plain = () => pick([
    () => onByte(register()),
    () => onByte(register()),
    () => onByte(register()),
    () => pick(ARITHMETIC) + byte(),
    () => pick(BARE),
    () => pick([`${pick(ARITHMETIC)}${pick(HALVES)}`, `ld ${pick(HALVES)},a`, `dec ${pick(HALVES)}`]),
    () => `ld hl,${cell()} : ${pick([onByte("(hl)"), onByte("(hl)"), "rld", "rrd"])}`,
    (index = pick(["ix", "iy"]), offset = below(256) - 128) => {
      const operand = `(${index}${offset < 0 ? "" : "+"}${offset})`;
      return `ld ${index},${cell()}-[${offset}] : ${pick([onByte(operand), `${pick(SHIFTS)} ${operand},${register()}`])}`;
    },
    (pair = pick(["bc", "de"])) => `ld ${pair},${cell()} : ${pick([`ld a,(${pair})`, `ld (${pair}),a`])}`,
    () => pick([`ld a,(${cell()})`, `ld (${cell()}),a`, `ld (${cell(2)}),${pick(PAIRS)}`, `ld ${pick([...PAIRS, "ix"])},(${cell(2)})`]),
    () => `${pick(["inc", "dec"])} ${pick([...PAIRS, "ix"])}`,
    () => `${pick(["add", "adc", "sbc"])} hl,${pick(PAIRS)}`,
    () => pick([`add ix,${pick(["bc", "de", "ix"])}`, `ld ${pick(PAIRS)},${word()}`]),
    () => `push ${pick(STACKED)} : ${pick(["nop", "ex (sp),hl", "ex (sp),iy", "inc sp : dec sp"])} : pop ${pick(STACKED)}`,
    () => `ld hl,${cell(3)}+1 : ld de,${cell(3)}+1 : ${pick(["ldi", "ldd", "cpi", "cpd"])}`,
    () => (isKnown ? "nop" : pick([input(), input(), "daa", "ld a,r", "ld bc,&F500 : in d,(c)", `ld hl,${cell()} : ld b,&F5 : ini`])),
  ])();

  // These turn a flag or a register into time.
  const reveal = () => pick([
    (over = label()) => `jp ${pick(CONDITIONS)},${over} : ds ${1 + below(40)}\n${over}:`,
    () => `push bc : ld b,${register()} : djnz $ : pop bc`,
    (over = label()) => `cp ${byte()} : jr ${pick(CONDITIONS.slice(0, 4))},${over} : push bc : ld b,a : djnz $ : pop bc\n${over}:`,
  ])();

  const leaf = (depth) => {
    const entry = label();
    leaves.push(`${entry}: ${block(depth)}\n ${pick(["nop", `ret ${pick(CONDITIONS)}`])}\n ${block(depth)}\n ret`);
    return entry;
  };

  const structure = (depth, at = label()) => pick([
    () => `jp ${pick(CONDITIONS)},${at}\n ${block(depth)}\n${at}:`,
    () => `call ${pick(["", `${pick(CONDITIONS)},`])}${leaf(depth)}`,
    () => `ld b,${1 + below(5)}\n${at}: push bc\n ${block(depth)}\n pop bc : dec b : jp nz,${at}`,
    () => `and 3 : inc a : ld b,a\n${at}: push bc : call ${leaf(depth)} : pop bc : djnz ${at}`,
    () => `ld de,${1 + below(600)}\n${at}: dec de : ld a,d : or e : jr nz,${at}`,
    () => `ld hl,${below(900)} : ld de,-${10 + below(90)}\n${at}: add hl,de : jr c,${at}`,
    () => `ld hl,${data} : ld de,${data}+2 : ld bc,${1 + below(4)} : ${pick(["ldir", "cpir"])}`,
    () => `ld hl,${data}+3 : ld de,${data}+5 : and 3 : inc a : ld c,a : ld b,0 : ${pick(["lddr", "cpdr"])}`,
    () => `ld hl,&B000 : ld de,&C000 : ld bc,${1 + below(400)} : ldir`,
    () => `ld (${at}+1),a\n${at}: ld b,1 : djnz $`,
    () => `ld (${at}+1),hl\n${at}: ld de,1`,
    () => `and 8 : or &A0 : ld (${at}+1),a : ld hl,${data}+1 : ld de,${data}+2\n${at}: ldi`,
    () => `and 3 : ld (${at}+1),a\n${at}: jr $+2 : nop : nop : nop : nop`,
    () => `and 3 : ld e,a : ld d,0 : ld hl,${at} : add hl,de : jp (hl)\n${at}: nop : nop : nop : nop`,
    (other = leaf(depth)) => `ld hl,${leaf(depth)} : jr c,$+5 : ld hl,${other} : ld (${at}+1),hl\n${at}: call ${other}`,
  ])();

  function block(depth) {
    const piece = () => (depth && !below(3) ? structure(depth - 1) : lines(plain(), plain(), reveal()));
    return lines(...run(0, 1 + below(depth ? 4 : 2)).map(piece));
  }

  const fill = () => `ld hl,${word()} : push hl : pop af : ld bc,${word()} : ld de,${word()} : ld hl,${word()}`;
  const known = lines(
    ...run(0, CELLS / 2).map((i) => `ld hl,${word()} : ld (${data}+${2 * i}),hl`),
    `${fill()} : exx : ex af,af'`,
    `${fill()} : ld ix,${word()} : ld iy,${word()}`,
  );
  const body = block(2);
  return `${name}: di\n ${isKnown ? known : input()}\n ${body}\n ret\n${leaves.join("\n")}\n${name}_data: db ${run(0, CELLS).map(byte)}`;
}
