#include "timing/program/program.h"

void program_init(Program *program, Layout *layout) {
    Arena *arena = layout->arena;
    const Family *family =
        machines[layout->cells.count ? layout->cells.items[0].machine : 0].family;
    *program = (Program){.arena = arena,
                         .layout = layout,
                         .isa = family->isa,
                         .hopes.arena = arena,
                         .patterns.arena = arena,
                         .place_count = FIRST_CELL + layout->cells.count};
    program->marks = NEW_ARRAY(arena, uint32_t, program->place_count);
    program->vertex_at = NEW_ARRAY(arena, uint32_t, program->place_count);
    if (program->isa->page_count)
        program->prefixed =
            NEW_ARRAY(arena, const Instruction *, (size_t)program->isa->page_count << 8);
    Domain *domain = &program->domain;
    *domain = (Domain){
        .arena = arena, .counters.arena = arena, .register_count = program->isa->register_count};
    sets_init(&domain->sets, arena);
    lists_init(&domain->lists, arena);
    for (Set set = 0; set <= ANY_BYTE; set++)
        domain->plain_bytes[set].set = set;
    // An index can carry from the page before.
    domain->device_pages = !family->devices.end
                               ? NO_BYTE
                               : set_range(&domain->sets, (int)(family->devices.first >> 8) - 1,
                                           (int)(family->devices.end >> 8) - 1);
    for (unsigned reg = 0; reg < domain->register_count; reg++)
        domain->flags |= (uint32_t)program->isa->registers[reg].is_flag << reg;
}

const Instruction *program_describe(Program *program, unsigned cpu, unsigned twin,
                                    unsigned opcode) {
    const Instruction **known = &program->instructions[cpu][twin][opcode];
    if (*known)
        return *known;
    Instruction *instruction = NEW(program->arena, Instruction);
    program->isa->describe(cpu, opcode, instruction);
    if (twin != cpu)
        program->isa->reconcile(cpu, twin, opcode, instruction);
    return *known = instruction;
}

const Instruction *program_after_prefix(Program *program, const Instruction *prefix,
                                        unsigned opcode) {
    unsigned index = (unsigned)prefix->next_page << 8 | opcode;
    if (!program->prefixed[index]) {
        Instruction *instruction = NEW(program->arena, Instruction);
        program->isa->describe(0, index, instruction);
        program->prefixed[index] = instruction;
    }
    return program->prefixed[index];
}

const Instruction *program_follow_prefix(Program *program, const Instruction *prefix, Place place) {
    const Cell *cell =
        program_cell(program, layout_step(program->layout, place, prefix->next_opcode_at));
    const Instruction *next = cell ? program_after_prefix(program, prefix, cell->value) : prefix;
    return cell && next->next_page ? program_follow_prefix(program, next, place) : next;
}

Place program_label(const Program *program, const Reference *reference) {
    return layout_resolve(program->layout,
                          (Reference){reference->address, reference->generation, 0, 0});
}

Place program_code_named(const Program *program, const Reference *reference) {
    Place label = program_label(program, reference);
    if (!program_is(program, label, MARK_CODE))
        return 0;
    // An address for a return to go to is pushed a little short.
    if (reference->offset < 0 && -reference->offset <= program->isa->pushed_return_bias)
        return label;
    Place place = layout_step(program->layout, label, reference->offset);
    return program_is(program, place, MARK_CODE) ? place : 0;
}

Place program_find(const Program *program, Place from, unsigned address, const Reference *reference,
                   bool is_labelled) {
    const Layout *layout = program->layout;
    if (!layout->newest[address])
        return address;
    Area banks = program_machine(program, from)->family->banks;
    if (!reference && !is_labelled && area_holds(banks, address) &&
        !area_holds(banks, program_address(program, from)))
        return address;
    return layout_seen_from(layout, from, address, reference);
}

static bool continues_run(const Program *program, Place place) {
    return place < program->place_count &&
           program_cell(program, place)->run == program_cell(program, place - 1)->run;
}

static void find_ends_of_runs(Program *program) {
    Place end = 0, next_start = 0; // the second is of whatever follows the operands in hand
    for (Place place = program->place_count; place-- > FIRST_CELL;) {
        Place next = place + 1;
        if (!continues_run(program, next) || !program_is(program, next, MARK_CODE))
            end = next_start = next;
        else if (program_cell(program, next)->kind != CELL_OPERAND)
            next_start = next;
        const Instruction *instruction = program_assembled(program, place);
        end = instruction && !instruction_runs_on(instruction) ? next_start : end;
        program->ends[place - FIRST_CELL].of_run = end;
    }
}

void program_find_ends(Program *program) {
    Layout *layout = program->layout;
    program->ends = NEW_ARRAY(program->arena, Ends, layout->cells.count);
    Ends ends = {0};
    for (Place place = program->place_count; place-- > FIRST_CELL;) {
        Place next = place + 1;
        if (!continues_run(program, next) || program_is(program, next, MARK_CODE))
            ends = (Ends){.at_label = next, .at_code = next};
        else if (program_cell(program, next)->is_labelled)
            ends.at_label = next;
        program->ends[place - FIRST_CELL] = ends;
    }
    find_ends_of_runs(program);
}

List program_hope(Program *program, HopeKind kind, Place place, unsigned address) {
    const uint32_t words[] = {kind, place, address};
    uint32_t number = catalogue_add(&program->hopes, words, COUNT_OF(words));
    if (number == program->lone_hopes.count)
        PUSH(program->arena, program->lone_hopes,
             list_of(&program->domain.lists, FIRST_DISPENSABLE + number));
    return program->lone_hopes.items[number];
}
