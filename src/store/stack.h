/*
 * The layering graph. A link names its master and its parent; the layer exists while both ends have
 * a row, in whichever order they came.
 */
#ifndef IFYANG_STORE_STACK_H
#define IFYANG_STORE_STACK_H

#include "store/pairs.h"
#include "store/rows.h"

/* The kernel's own limit is 8; this only guards against a cycle among stale rows. */
#define MAX_LAYERS 16

struct stack {
    const struct rows *rows;
    /* 0 is "none". A row that ends in it follows from the links, and takes no memory. */
    struct pairs downward; /* (higher, lower) */
    struct pairs upward;   /* (lower, higher) */
    struct pairs claims;   /* (named, namer), whether or not the named link has a row */
    bool changed;          /* set here, cleared by the owner */
};

void stack_clear(struct stack *stack);

/* For a link that has just entered `rows`, and one that is about to leave. */
void stack_add(struct stack *stack, struct link *link);
void stack_remove(struct stack *stack, struct link *link);

/* Changes link->info.master and link->info.parent. */
void stack_move(struct stack *stack, struct link *link, int master, int parent);

/* The least row of ifStackTable, or ifInvStackTable, that is not less than (first, second). */
bool stack_row_from(const struct stack *stack, bool inverted, int64_t first, int64_t second,
                    int row[2]);

/* The next layer above or below `link`, by index. `after` is the previous one, or NULL. */
struct link *stack_upper(const struct stack *stack, const struct link *link,
                         const struct link *after);
struct link *stack_lower(const struct stack *stack, const struct link *link,
                         const struct link *after);

typedef struct link *stack_step_fn(const struct stack *stack, const struct link *link,
                                   const struct link *after);

#define STACK_FOREACH(layer, step, stack, of)                                                      \
    for (struct link * (layer) = step(stack, of, NULL); (layer); (layer) = step(stack, of, layer))

#endif
