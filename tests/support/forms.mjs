// Every way that an instruction can be written, whether or not a CPU has it.
const NAMES = `ADC AND ASL BIT BRK CLC CLD CLI CLV CMP CPX CPY DEC DEX DEY EOR INC INX INY JMP JSR LDA LDX LDY
  LSR NOP ORA PHA PHP PLA PLP ROL ROR RTI RTS SBC SEC SED SEI STA STX STY TAX TAY TSX TXA TXS TYA
  PHX PHY PLX PLY STZ TRB TSB`.split(/\s+/);
export const BRANCHES = "BPL BMI BVC BVS BCC BCS BNE BEQ BRA".split(" ");

export function forms(address) {
  const operands = ["", "A", "#$12", "$70", "$70,X", "$70,Y", "($70)", "($70,X)", "($70),Y"];
  operands.push(address, `${address},X`, `${address},Y`, `(${address})`, `(${address},X)`);
  return NAMES.flatMap((name) => operands.map((operand) => `${name} ${operand}`));
}
