#include "report/columns.h"

#include <assert.h>
#include <string.h>

#include "base/vector.h"

Buffer *columns_cell(Columns *columns, unsigned column) {
    assert(column >= columns->column && column < columns->count);
    if (column > columns->column) {
        size_t *width = &columns->widths[columns->column];
        *width = MAX(*width, columns->text.length - columns->cell_start);
        buffer_fill(&columns->text, '\t', column - columns->column);
        columns->column = column;
        columns->cell_start = columns->text.length;
    }
    return &columns->text;
}

void columns_end_row(Columns *columns) {
    buffer_add_byte(&columns->text, '\n');
    columns->rows++;
    columns->column = 0;
    columns->cell_start = columns->text.length;
}

// `starts` says where each column begins. Returns the row after this one.
static const char *write_row(const Columns *columns, const size_t *starts, const char *row,
                             const char *end, Buffer *out) {
    const char *row_end = memchr(row, '\n', (size_t)(end - row));
    size_t room = starts[columns->count] + (size_t)(row_end - row), used = 0;
    char *line = memset(buffer_extend(out, room), ' ', starts[columns->count]);
    for (unsigned column = 0; row < row_end; column++, row++) {
        if (*row == '\t')
            continue;
        const char *tab = memchr(row, '\t', (size_t)(row_end - row));
        size_t length = (size_t)((tab ? tab : row_end) - row),
               start = tab && columns->kinds[column].is_right_aligned
                           ? starts[column + 1] - 1 - length
                           : starts[column];
        memcpy(line + start, row, length);
        used = start + length;
        row += length;
    }
    out->length -= room - used;
    buffer_add_byte(out, '\n');
    return row_end + 1;
}

void columns_write(const Columns *columns, Buffer *out) {
    size_t starts[MOST_COLUMNS + 1] = {0};
    Buffer headings = {.arena = out->arena};
    for (unsigned i = 0; i < columns->count; i++) {
        const Column *kind = &columns->kinds[i];
        bool is_shown = columns->widths[i] || !kind->is_optional;
        starts[i + 1] =
            starts[i] + (is_shown ? MAX(columns->widths[i], strlen(kind->heading)) + 1 : 0);
        buffer_add_text(&headings, is_shown ? kind->heading : "");
        buffer_add_byte(&headings, i + 1 < columns->count ? '\t' : '\n');
    }
    buffer_reserve(out, (columns->rows + 1) * starts[columns->count] + columns->text.length);
    write_row(columns, starts, buffer_text(&headings), buffer_text(&headings) + headings.length,
              out);
    const char *row = buffer_text(&columns->text), *end = row + columns->text.length;
    for (uint32_t i = 0; i < columns->rows; i++)
        row = write_row(columns, starts, row, end, out);
}
