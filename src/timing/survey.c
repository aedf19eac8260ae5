#include "timing/survey.h"

enum { LONGEST_MOS_BLOCK = 18, LONGEST_FIELD = 4 };
enum { OUTSIDE = 1, LONGEST_ENCLOSURE = 0x1000, LONGEST_SCAN = 64 };

typedef struct Plain {
    const Opcode *opcode;
    Place next, target; // the target is that of a branch, or the operand's address
} Plain;

static unsigned value_at(const Layout *layout, Place place, int distance) {
    const Cell *cell = layout_cell(layout, layout_step(layout, place, distance));
    return cell ? cell->value : 0;
}

// Reads an instruction as it was assembled.
static Plain decode(const Analysis *flow, Place place) {
    const Layout *layout = flow->layout;
    const Cell *cell = layout_cell(layout, place);
    Plain plain = {.opcode = opcode_at(flow, place)};
    if (!cell || !plain.opcode)
        return plain;
    int size = mode_info[plain.opcode->mode].size;
    plain.next = layout_step(layout, place, size);
    if (opcode_is_branch(plain.opcode))
        plain.target = layout_step(layout, place, size + (int8_t)value_at(layout, place, size - 1));
    else if (size > 1)
        plain.target = layout_seen_from(
            layout, place,
            value_at(layout, place, 1) | (size == 3 ? value_at(layout, place, 2) << 8 : 0),
            cell->kind == CELL_OPCODE ? &layout->references[cell->reference] : NULL);
    return plain;
}

static bool goes_to_target(const Opcode *opcode) {
    return opcode_is_branch(opcode) ||
           (opcode->mode == MODE_ABS && (opcode->mnemonic == OP_JMP || opcode->mnemonic == OP_JSR));
}

static bool is_kind(const Analysis *flow, Place place, CellKind kind) {
    return place >= FIRST_CELL && layout_cell(flow->layout, place)->kind == kind;
}

Place survey_taken_at(const Analysis *flow, Place place) {
    const Cell *cell = layout_cell(flow->layout, place);
    if (!cell->reference || cell->kind == CELL_OPCODE ||
        (cell->kind == CELL_OPERAND && !cell->holds_address))
        return 0;
    Reference reference = flow->layout->references[cell->reference];
    // One less than a label is how RTS is sent there.
    reference.offset += reference.offset == -1;
    Place taken = layout_resolve(flow->layout, reference);
    if (taken >= FIRST_CELL && !is_kind(flow, taken, CELL_OPCODE) && reference.offset &&
        is_kind(flow, taken - 1, CELL_OPERAND) &&
        is_kind(flow, layout_step(flow->layout, taken, 1), CELL_OPCODE))
        return taken + 1;
    return taken >= FIRST_CELL ? taken : 0;
}

// The data from `place` up to the next label.
static Place block_end(const Analysis *flow, Place place) {
    Place end = place;
    while (end < flow->place_count && is_kind(flow, end, CELL_DATA) &&
           (end == place || !layout_cell(flow->layout, end)->is_labelled))
        end++;
    return end;
}

static void mark_written(Analysis *flow, Place first, Place end) {
    for (Place at = first; at < end; at++) {
        learn(flow, at, MARK_WRITTEN, MARK_BELIEVED);
        flow->spots[at].marks |= MARK_PLAINLY_WRITTEN;
    }
}

// A run of short blocks may be the fields of one that is passed to the MOS.
static Place fields_end(const Analysis *flow, Place first) {
    Place end = block_end(flow, first);
    for (Place field = first; end - field <= LONGEST_FIELD && end - first < LONGEST_MOS_BLOCK;) {
        Place next = block_end(flow, end);
        if (next == end || next - end > LONGEST_FIELD)
            break;
        field = end;
        end = next;
    }
    return end;
}

void survey_expose_taken_data(Analysis *flow) {
    for (Place place = FIRST_CELL; place < flow->place_count; place++) {
        Place taken = survey_taken_at(flow, place);
        if (!taken || is_marked(flow, place, MARK_JUMPED_BY) ||
            is_marked(flow, taken, MARK_COVERED * is_kind(flow, taken, CELL_DATA)))
            continue;
        if (is_kind(flow, taken, CELL_OPERAND))
            learn(flow, taken, MARK_WRITTEN, MARK_BELIEVED);
        else if (!is_marked(flow, taken, MARK_EXPOSED))
            mark_written(flow, taken, fields_end(flow, taken));
        flow->spots[taken].marks |= MARK_EXPOSED;
    }
}

static void mark_reachable(Analysis *flow, Place start) {
    VECTOR(Place) waiting = {0};
    PUSH(flow->arena, waiting, start);
    while (waiting.count) {
        for (Place place = waiting.items[--waiting.count];
             !is_marked(flow, place, MARK_REACHABLE);) {
            Plain plain = decode(flow, place);
            if (!plain.opcode)
                break;
            flow->spots[place].marks |= MARK_REACHABLE;
            if (goes_to_target(plain.opcode))
                PUSH(flow->arena, waiting, plain.target);
            // Data after a call is more likely its argument than code.
            if (!opcode_runs_on(plain.opcode) ||
                (plain.opcode->mnemonic == OP_JSR && is_kind(flow, plain.next, CELL_DATA)))
                break;
            place = plain.next;
        }
    }
    arena_release(flow->arena, waiting.items);
}

static void add_root(Analysis *flow, Place place) {
    PUSH(flow->arena, flow->roots, place);
    survey_note_jump(flow, OUTSIDE, place);
    mark_reachable(flow, place);
}

static void note_instruction(Analysis *flow, Place place, bool *is_target) {
    Plain plain = decode(flow, place);
    if (!plain.opcode)
        return;
    Mode mode = plain.opcode->mode;
    flow->uses_decimal = flow->uses_decimal || plain.opcode->mnemonic == OP_SED;
    flow->uses_acccon = flow->uses_acccon ||
                        (opcode_writes_memory(plain.opcode) && (plain.target & ~3U) == ACCCON &&
                         machine_at(flow, place)->has_acccon);
    if (goes_to_target(plain.opcode)) {
        survey_note_jump(flow, place, plain.target);
        unsigned address = layout_address(flow->layout, place),
                 end = address + mode_info[mode].size;
        bool goes_back = plain.opcode->mnemonic != OP_JSR &&
                         layout_address(flow->layout, plain.target) <= address;
        is_target[plain.target] |= !goes_back;
        if (goes_back && plain.target >= FIRST_CELL)
            flow->spots[plain.target].loop_end = MAX(flow->spots[plain.target].loop_end, end);
    } else if (opcode_writes_memory(plain.opcode) && (mode == MODE_ZP || mode == MODE_ABS)) {
        flow->spots[plain.target].marks |= MARK_WRITTEN | MARK_PLAINLY_WRITTEN;
    } else if (opcode_writes_memory(plain.opcode) && mode < MODE_IND_ZP &&
               !is_marked(flow, plain.target, MARK_WRITTEN)) {
        mark_written(flow, plain.target, block_end(flow, plain.target));
    }
}

// Code that nothing leads to must be entered from outside, if it has a name or comes first.
static bool looks_like_entry(const Analysis *flow, Place place) {
    const Cell *cell = layout_cell(flow->layout, place);
    const Opcode *opcode = opcode_at(flow, place);
    return cell->is_labelled ||
           (opcode && opcode->mnemonic == OP_JMP && opcode->mode == MODE_ABS) ||
           place == FIRST_CELL || cell[-1].run != cell->run || cell[-1].kind >= CELL_DATA;
}

void survey_program(Analysis *flow) {
    flow->jumpers = NEW_ARRAY(flow->arena, Jumpers, flow->place_count);
    bool *is_target = NEW_ARRAY(flow->arena, bool, flow->place_count);
    for (Place place = FIRST_CELL; place < flow->place_count; place++) {
        Place taken = survey_taken_at(flow, place);
        if (is_kind(flow, place, CELL_OPCODE))
            note_instruction(flow, place, is_target);
        if (is_kind(flow, taken, CELL_OPCODE))
            flow->spots[taken].marks |= MARK_TAKEN;
    }
    EACH (const Reference, entry, flow->layout->entries) {
        Place place = layout_resolve(flow->layout, *entry);
        if (is_kind(flow, place, CELL_OPCODE)) {
            flow->spots[place].marks |= MARK_DECLARED;
            add_root(flow, place);
        }
    }
    EACH (const Assumption, given, flow->layout->assumptions) {
        flow->uses_decimal = flow->uses_decimal || (given->subject == ABOUT_DECIMAL && given->high);
        flow->uses_acccon = flow->uses_acccon || given->subject == ABOUT_ACCCON;
        if (given->subject >= ABOUT_ENTRY && given->place) {
            flow->spots[given->place].marks |= MARK_DECLARED;
            add_root(flow, given->place);
        }
    }
    for (Place place = FIRST_CELL; place < flow->place_count; place++)
        if (is_marked(flow, place, MARK_TAKEN)) {
            survey_note_jump(flow, OUTSIDE, place);
            mark_reachable(flow, place);
        }
    // A routine may come before its caller, so targets wait for the second sweep.
    for (int sweep = 0; sweep < 2; sweep++) {
        bool runs_in = false;
        for (Place place = FIRST_CELL; place < flow->place_count; place++) {
            if (!is_kind(flow, place, CELL_OPCODE))
                continue;
            const Cell *cell = layout_cell(flow->layout, place);
            runs_in = runs_in && cell[-1].run == cell->run && cell[-1].kind <= CELL_OPERAND;
            if (!is_marked(flow, place, MARK_REACHABLE) && looks_like_entry(flow, place) &&
                (sweep || (!is_target[place] && !runs_in)))
                add_root(flow, place);
            const Opcode *opcode = opcode_at(flow, place);
            runs_in = opcode && opcode_runs_on(opcode);
        }
    }
}

void survey_note_jump(Analysis *flow, Place from, Place to) {
    Jumpers *known = &flow->jumpers[to];
    *known = (Jumpers){known->first ? MIN(known->first, from) : from, MAX(known->last, from)};
}

bool survey_encloses(const Analysis *flow, Place from, Place to) {
    if (from < FIRST_CELL || to < from || to - from > LONGEST_ENCLOSURE ||
        layout_cell(flow->layout, from)->run != layout_cell(flow->layout, to)->run)
        return false;
    // Data that runs, such as EQUB &2C, may step over `from`.
    if (!is_kind(flow, from, CELL_OPCODE) ||
        (is_kind(flow, from - 1, CELL_DATA) && is_marked(flow, from - 1, MARK_COVERED)))
        return false;
    for (const Jumpers *each = &flow->jumpers[from + 1]; each <= &flow->jumpers[to]; each++)
        if (each->first && (each->first < from || each->last >= to))
            return false;
    return true;
}

static int bytes_pushed(Mnemonic mnemonic) {
    bool pushes =
        mnemonic == OP_PHA || mnemonic == OP_PHP || mnemonic == OP_PHX || mnemonic == OP_PHY;
    bool pulls =
        mnemonic == OP_PLA || mnemonic == OP_PLP || mnemonic == OP_PLX || mnemonic == OP_PLY;
    return pushes - pulls;
}

static bool disturbs_stack(const Analysis *flow, Place place) {
    struct {
        Place place;
        int pushed;
    } found[LONGEST_SCAN] = {{place, 0}};
    int count = 1;
    for (int i = 0; i < count; i++) {
        Plain plain = decode(flow, found[i].place);
        if (!plain.opcode)
            continue;
        Mnemonic mnemonic = plain.opcode->mnemonic;
        int depth = found[i].pushed + bytes_pushed(mnemonic);
        bool edits_stack = opcode_writes_memory(plain.opcode) && plain.opcode->mode == MODE_ABS_X &&
                           layout_address(flow->layout, plain.target) >> 8 == 1;
        if (depth < 0 || edits_stack || mnemonic == OP_TXS)
            return true;
        Place ways[] = {opcode_runs_on(plain.opcode) ? plain.next : 0,
                        goes_to_target(plain.opcode) && mnemonic != OP_JSR ? plain.target : 0};
        for (size_t way = 0; way < COUNT_OF(ways); way++) {
            int seen = 0;
            while (seen < count && found[seen].place != ways[way])
                seen++;
            if (seen == count && count < LONGEST_SCAN && is_kind(flow, ways[way], CELL_OPCODE)) {
                found[count].place = ways[way];
                found[count++].pushed = depth;
            }
        }
    }
    return false;
}

bool survey_returns_plainly(Analysis *flow, Place place) {
    if (!is_marked(flow, place, MARK_RETURNS_PLAINLY | MARK_DISTURBS_STACK))
        flow->spots[place].marks |=
            disturbs_stack(flow, place) ? MARK_DISTURBS_STACK : MARK_RETURNS_PLAINLY;
    return is_marked(flow, place, MARK_RETURNS_PLAINLY);
}

bool survey_may_loop(const Analysis *flow, Place head) {
    Place place = head, furthest = head;
    for (int i = 0; i < LONGEST_SCAN && is_kind(flow, place, CELL_OPCODE); i++) {
        Plain plain = decode(flow, place);
        if (!plain.opcode)
            break;
        Mnemonic mnemonic = plain.opcode->mnemonic;
        if (mnemonic == OP_RTS && furthest <= place)
            return false;
        bool jumps = goes_to_target(plain.opcode) && mnemonic != OP_JSR;
        if (mnemonic == OP_JMP || bytes_pushed(mnemonic) > 0 || (jumps && plain.target <= head))
            break;
        furthest = jumps ? MAX(furthest, plain.target) : furthest;
        place = plain.next;
    }
    return true;
}
