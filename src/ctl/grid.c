#include "ctl/grid.h"

#define GAP 2

/* Free text gets at least this, if it wants as much, before it is worth another column. */
#define LEAST_TEXT 16

struct grid {
    const struct column *columns;
    size_t last;
    size_t widths[GRID_MAX_COLUMNS]; /* 0 for one that is left out */
};

struct cell cell_text(const json_t *row, const char *key, char room[QUANTITY_SIZE])
{
    return (struct cell){ member_text(row, key), PLAIN };
}

struct cell cell_status(const json_t *row, const char *key, char room[QUANTITY_SIZE])
{
    const char *oper = member_text(row, key);

    return (struct cell){ oper, status_style(member_text(row, "admin-status"), oper) };
}

struct cell cell_speed(const json_t *row, const char *key, char room[QUANTITY_SIZE])
{
    json_int_t speed = member_number(row, key);

    return (struct cell){ speed ? format_speed(speed, room) : "-", PLAIN };
}

static size_t measure(const struct column *column, const json_t *rows)
{
    size_t widest = 0;
    const json_t *row;
    size_t i;

    json_array_foreach(rows, i, row) {
        char room[QUANTITY_SIZE];
        size_t width = screen_width(column->cell(row, column->key, room).text);

        widest = width > widest ? width : widest;
    }
    return widest && widest < screen_width(column->title) ? screen_width(column->title) : widest;
}

/* Of all but the last column, with their gaps. */
static size_t fixed_width(const struct grid *grid)
{
    size_t total = 0;

    for (size_t i = 0; i < grid->last; i++)
        total += grid->widths[i] ? grid->widths[i] + GAP : 0;
    return total;
}

static bool drop_a_column(struct grid *grid)
{
    size_t least = grid->last;

    for (size_t i = 0; i < grid->last; i++) {
        int need = grid->columns[i].need;

        if (grid->widths[i] && need && (least == grid->last || need < grid->columns[least].need))
            least = i;
    }
    if (least != grid->last)
        grid->widths[least] = 0;
    return least != grid->last;
}

static void fit(struct grid *grid, size_t columns)
{
    size_t *text = &grid->widths[grid->last];
    size_t wanted = *text < LEAST_TEXT ? *text : LEAST_TEXT;

    while (fixed_width(grid) + wanted > columns + (wanted ? 0 : GAP) && drop_a_column(grid))
        continue;
    if (fixed_width(grid) + *text > columns)
        *text = fixed_width(grid) < columns ? columns - fixed_width(grid) : 0;
}

/* `row` is NULL for the titles. Padding is held back, so that no line ends in spaces. */
static void print_row(struct screen *screen, const struct grid *grid, const json_t *row)
{
    size_t padding = 0;

    for (size_t i = 0; i <= grid->last; i++) {
        const struct column *column = &grid->columns[i];
        char room[QUANTITY_SIZE];
        struct cell cell =
            row ? column->cell(row, column->key, room) : (struct cell){ column->title, BOLD };
        size_t width = screen_width(cell.text);
        size_t spare = grid->widths[i] > width ? grid->widths[i] - width : 0;

        if (!grid->widths[i])
            continue;
        padding += column->align == RIGHT ? spare : 0;
        if (width) {
            buf_printf(&screen->text, "%*s", (int)padding, "");
            padding = 0;
        }
        if (width > grid->widths[i])
            screen_put_within(screen, cell.text, grid->widths[i]);
        else if (width)
            screen_put(screen, cell.style, cell.text);
        padding += (column->align == RIGHT ? 0 : spare) + GAP;
    }
    buf_puts(&screen->text, "\n");
}

void grid_print(struct screen *screen, const struct column *columns, size_t count,
                const json_t *rows)
{
    struct grid grid = { columns, count - 1, { 0 } };
    const json_t *row;
    size_t i;

    if (!json_array_size(rows))
        return;
    for (i = 0; i < count; i++)
        grid.widths[i] = measure(&columns[i], rows);
    if (screen->columns)
        fit(&grid, screen->columns);
    print_row(screen, &grid, NULL);
    json_array_foreach(rows, i, row)
        print_row(screen, &grid, row);
}
