/* Aligned columns that fit the terminal. In a pipe nothing is left out. */
#ifndef IFYANG_CTL_GRID_H
#define IFYANG_CTL_GRID_H

#include "screen/screen.h"

#define GRID_MAX_COLUMNS 16

struct cell {
    const char *text;
    enum style style;
};

/* `room` may be used for the text. */
typedef struct cell cell_fn(const json_t *row, const char *key, char room[QUANTITY_SIZE]);

/* The last is for free text, which is cut short. Any other that is empty all through is left out.
 */
struct column {
    const char *title;
    const char *key;
    cell_fn *cell;
    enum { LEFT, RIGHT } align;
    int need; /* those with the least make room first; 0 for one that always stays */
};

cell_fn cell_text, cell_status, cell_speed;

void grid_print(struct screen *screen, const struct column *columns, size_t count,
                const json_t *rows);

#endif
