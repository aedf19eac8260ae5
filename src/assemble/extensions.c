#include "assemble/extensions.h"

#include "assemble/core/messages.h"
#include "assemble/directives/binary_files.h"
#include "assemble/directives/definitions.h"
#include "assemble/directives/instruction.h"
#include "assemble/directives/memos.h"
#include "assemble/directives/pages.h"
#include "assemble/directives/settings.h"
#include "assemble/directives/shares.h"
#include "assemble/directives/user_functions.h"
#include "assemble/directives/warning_words.h"
#include "assemble/schedule/words.h"
#include "assemble/testing/blocks.h"
#include "assemble/testing/readouts.h"
#include "assemble/timing/assumptions.h"
#include "assemble/timing/pads.h"
#include "assemble/timing/questions.h"
#include "assemble/timing/rom.h"

struct Extension {
    const char *name;
    void (*run)(Assembler *a, const Expr *arguments);
    int arguments; // or MANY
};

const Extension *extension_named(const Name *name) {
    static const Extension extensions[] = {
        {"MACHINE", settings_run_machine, 1},
        {"WARNING", warning_words_run_warning, MANY},
        {"WARNING_OFF", warning_words_run_off, MANY},
        {"WARNING_ON", warning_words_run_on, MANY},
        {"UNDOCUMENTED", settings_run_undocumented, 1},
        {"ASSUME", assumptions_run, MANY},
        {"SAMEPAGE", pages_run_samepage, 0},
        {"FITPAGE", pages_run_fitpage, 0},
        {"ENDPAGE", pages_run_endpage, 0},
        {"ENDPAD", pads_run_endpad, 0},
        {"SCHEDULE__OPEN", schedule_run_open, 2},
        {"SCHEDULE__PRICES", schedule_run_prices, 10},
        {"SCHEDULE__REQUEST", schedule_run_write, 3},
        {"SCHEDULE__CLOSE", schedule_run_close, 1},
        {"ROM", rom_run_start, 0},
        {"ENDROM", rom_run_end, 0},
        {"DEFINE", definitions_run_define, MANY},
        {"REMEMBER", memos_run_remember, 2},
        {"SHARE", shares_run, 2},
        {"REMARK", settings_run_remark, 1},
    };
    for (size_t i = 0; i < COUNT_OF(extensions); i++)
        if (text_same_word(extensions[i].name, name->text))
            return &extensions[i];
    return NULL;
}

bool extension_stands_alone(const Extension *extension) {
    return !extension->arguments;
}

void extension_run(Assembler *a, const Extension *extension, const Expr *arguments) {
    int count = 0;
    for (const Expr *argument = arguments; argument; argument = argument->next)
        count++;
    if (a->rig && extension->run != warning_words_run_warning)
        test_blocks_refuse(a);
    else if (extension->arguments != MANY && count != extension->arguments)
        error_at(a, NULL, "%s takes %d argument%s", extension->name, extension->arguments,
                 plural(extension->arguments));
    else
        extension->run(a, arguments);
}

Value extension_call(Assembler *a, const Expr *call) {
    Value value;
    if (a->rig && readouts_evaluate(a, call, &value))
        return value;
    if (call->kind == EXPR_CALL)
        return user_functions_call(a, call);
    switch (call->function) {
    case FN_FILESIZE: return binary_files_size(a, call);
    case FN_RECALL: return memos_recall(a, call);
    case FN_COST: return instruction_plain_cost(a, call);
    case FN_RAMCYCLES:
    case FN_RAMTIME: return question_ask_of_ram(a, call);
    case FN_SHARED: return shares_ask(a, call);
    default: return call->function >= FN_PADDING ? pads_ask(a, call) : question_ask(a, call);
    }
}
