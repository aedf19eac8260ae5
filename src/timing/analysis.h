// Bytes in, cycle counts out.
#pragma once

#include "timing/cost.h"
#include "timing/layout.h"

typedef struct Analysis Analysis;

typedef struct Question {
    Reference from, to;
    bool is_period; // then only `from` counts
    bool wants_exact;
} Question;

// One instruction of a path.
typedef struct Stride {
    Place place;
    uint32_t cycles;
    unsigned causes;
    bool taken;
} Stride;

typedef VECTOR(Stride) Path;

typedef enum Obstacle {
    OBSTACLE_NONE,
    OBSTACLE_LOOP,
    OBSTACLE_CALL,
    OBSTACLE_JUMP,
    OBSTACLE_LIMIT
} Obstacle;

typedef struct Answer {
    Span span;
    Obstacle obstacle; // what leaves it unbounded, and where
    Place culprit;
    Path fastest, slowest;
} Answer;

// Follows the whole program. The questions only say which places must be kept in view.
Analysis *analysis_run(Layout *layout, const Question *questions, size_t count);
// In steps, for the assembler's limit on work.
uint64_t analysis_take_work(Analysis *flow);

// The paths are filled in only on request.
Answer analysis_answer(Analysis *flow, Question question, bool with_paths);

// Instructions must be asked about in the order of their cells.
void analysis_describe(Analysis *flow, Place place, Cost *cost, Context *context);
