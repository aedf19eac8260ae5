// What the analysis says of a program, beyond what its listing holds: the answers to questions.
#pragma once

#include "program.h"
#include "random.h"

enum { MOST_QUESTIONS = 16 };

typedef struct Queries {
    Query items[MOST_QUESTIONS];
    uint32_t count;
    struct Analysis *analysis; // that answered them; it is not the one that made the listing
} Queries;

// Picks ends from `route`, the instructions of a run in order, so that each span has a sample.
void queries_choose(Queries *queries, const int32_t *route, uint32_t length, Random *random);
// Adds the PERIOD of some loops, and answers them all.
void queries_answer(Queries *queries, const Program *program);

// The program, marked with what the answers take for granted.
Program queries_mark(const Queries *queries, Arena *arena, const Program *program);

// Describes the first thing that is said differently of two builds of the same instructions.
// Returns NULL if there is none, or sets `line` to the line in `one`.
const char *claims_difference(Arena *arena, const Program *one, const Queries *asked_of_one,
                              const Program *other, const Queries *asked_of_other, uint32_t *line);
