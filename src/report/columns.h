// Text in columns. Rows are gathered first, so that each column can be as wide as its widest cell
// and no cell ever pushes another along.
#pragma once

#include <stdint.h>

#include "base/buffer.h"

enum { MOST_COLUMNS = 14 };

typedef struct Column {
    const char *heading;
    bool is_optional; // left out if all its cells are empty
    bool is_right_aligned;
} Column;

typedef struct Columns {
    const Column *kinds;
    unsigned count;
    // The rows so far, with a tab after each cell but the last. Callers add a cell's text here. The
    // last cell of a row may run on to any length, so a row of one cell is free text.
    Buffer text;
    uint32_t rows;
    unsigned column;
    size_t cell_start;
    size_t widths[MOST_COLUMNS];
} Columns;

// Moves right to the cell in this column, and returns where to add its text.
Buffer *columns_cell(Columns *columns, unsigned column);
void columns_end_row(Columns *columns);
// The headings, which take one row, and then the rows.
void columns_write(const Columns *columns, Buffer *out);
