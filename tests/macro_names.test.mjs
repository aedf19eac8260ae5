// Macros whose names start like keywords. Where BeebAsm accepts the other reading, that stands.
import { emits, refuses } from "./support/tables.mjs";

const macro = (name, body = "NOP") => `MACRO ${name} : ${body} : ENDMACRO`;

const DIRECTIVES = `equb equs equw equd if elif else endif for next macro endmacro org cpu skipto skip align guard
  clear copyblock mapchar include incbin save putfile puttext putbasic print error assert randomize asm sourceline`;

const everyUse = (name) => [
  macro(`${name} n = 1, m = 0`, "EQUB n + m"),
  macro("outer", `${name} 4`),
  name,
  `${name} 2 : ${name} 1, 2`,
  "outer",
  `IF 0 : ${name} : ENDIF`,
  `FOR i, 5, 6 : ${name} i : NEXT`,
];
emits("every directive", DIRECTIVES.split(/\s+/).map((word) => [everyUse(`${word}_it`), "01 02 03 04 05 06"]));

const FILES = {
  blocks: [macro("if_zero", "BNE P% + 3"), macro("else_", "CLC"), macro("endif_zero", "SEC"), macro("iffy")].join("\n"),
};
emits("a call", [
  [[macro("print_string s", "EQUS s"), 'print_string "a:b" : print_string("c")'], "613a62 63"],
  [[macro("format n", "EQUB n"), "format later", "later = 7"], "07"],
  [[macro("clear_screen"), macro("save_regs", "PHA"), ".a save_regs : { clear_screen }"], "48 ea"],
  [[macro("skip_it"), "skip_it", "_it = 3"], "ea"],
  [[macro("FUNCTION n", "EQUB n"), "FUNCTION LO(1) = 1"], "ff"],
  [['INCLUDE "blocks"', "if_zero : INX"], "d001 e8"],
  [['INCLUDE "blocks"', "if_zero : INX : endif_zero"], "d001 e8 38"],
  [['INCLUDE "blocks"', "IF 1 : if_zero : else_ : endif_zero : ENDIF"], "d001 18 38"],
  [['INCLUDE "blocks"', "IF 0 : if_zero : ELSE : iffy : ENDIF"], "ea"],
  [['INCLUDE "blocks"', "IF 0 : else_ : INX : ENDIF : DEX"], "ca"],
  [['INCLUDE "blocks"', "x = 1 : IFx : if_zero : ENDIF"], "d001"],
  [[macro("if_zero"), "_DEBUG = 0 : IF_DEBUG : INX : ENDIF : if_zero"], "ea"],
  [["IF 0", macro("if_debug"), "if_debug", "ENDIF", "INX"], "e8"],
], FILES);

const WARNED = /warning: this is read as .* give it another name \[macro-name\]/;
emits("as in BeebAsm", [
  [[macro("skip2"), "skip2"], "0000", WARNED],
  [[macro("equbx"), "x = 5 : equbx"], "05", WARNED],
  [[macro("equbx"), "equbx : x = 5"], "05", WARNED],
  [[macro("if_x"), "_x = 0 : if_x : INX : ENDIF : DEX"], "ca", WARNED],
  [[macro("else_x"), "IF 1 : INX : else_x : DEX : ENDIF"], "e8", WARNED],
  [[macro("fori"), "fori, 1, 2 : EQUB i : NEXT"], "0102", WARNED],
  [["x = 5 : equbx", macro("equbx")], "05"],
]);

refuses("a call", [
  [["print_string", macro("print_string")], /'_string' is not defined\n[^]*'print_string' was read as print followed/],
  [[macro("clear_screen"), "clear_scren"], /'clear_scren' is not an instruction.*did you mean 'clear_screen'/],
  [[macro("align_page"), "align_pag"], /was read as align followed by '_pag'; did you mean 'align_page'/],
  [[macro("save_regs"), "save_regs 1"], /save_regs takes 0 arguments, but has 1/],
  [["IF 0", "if_absent", "ENDIF"], /^a\.asm:1: error: this IF has no ENDIF/],
]);
