#include "store/stack.h"

#include "util/alloc.h"

void stack_clear(struct stack *stack)
{
    pairs_clear(&stack->downward);
    pairs_clear(&stack->upward);
    pairs_clear(&stack->claims);
}

/* Adds or removes one row of the two tables, and returns whether that changed them. */
static bool set_row(struct stack *stack, int higher, int lower, bool present)
{
    bool changed = lower && pairs_set(&stack->downward, higher, lower, present);

    changed |= higher && pairs_set(&stack->upward, lower, higher, present);
    stack->changed |= changed;
    return changed;
}

static void set_layer(struct stack *stack, struct link *higher, struct link *lower, bool present)
{
    unsigned step = present ? 1 : -1U;

    if (!set_row(stack, higher->info.index, lower->info.index, present))
        return;
    higher->lowers += step;
    lower->uppers += step;
    if (lower->oper == OPER_UP)
        higher->lowers_up += step;

    /* The first real layer takes the place of the row that says "none". */
    if (higher->lowers == (present ? 1 : 0))
        set_row(stack, higher->info.index, 0, !present);
    if (lower->uppers == (present ? 1 : 0))
        set_row(stack, 0, lower->info.index, !present);
}

static bool is_over(const struct link *higher, const struct link *lower)
{
    return (lower->info.master == higher->info.index &&
            !(higher->info.kind->flags & KIND_MASTER_NOT_LAYER)) ||
           higher->info.parent == lower->info.index;
}

/* Makes the layers between two links what they say, or none if `link` is leaving. */
static void reconcile(struct stack *stack, struct link *link, int other_index, bool staying)
{
    struct link *other = rows_find(stack->rows, other_index);

    if (!other || other == link)
        return;
    set_layer(stack, link, other, staying && is_over(link, other));
    set_layer(stack, other, link, staying && is_over(other, link));
}

/* For an index that the link names, or named until now. */
static void update_claim(struct stack *stack, struct link *link, int named)
{
    if (!named)
        return;
    pairs_set(&stack->claims, named, link->info.index,
              named == link->info.master || named == link->info.parent);
    reconcile(stack, link, named, true);
}

static void reconcile_claimants(struct stack *stack, struct link *link, bool staying)
{
    for (int at = 0; (at = pairs_partner(&stack->claims, link->info.index, at));)
        reconcile(stack, link, at, staying);
}

void stack_add(struct stack *stack, struct link *link)
{
    set_row(stack, link->info.index, 0, true);
    set_row(stack, 0, link->info.index, true);
    reconcile_claimants(stack, link, true);
    update_claim(stack, link, link->info.master);
    update_claim(stack, link, link->info.parent);
}

void stack_remove(struct stack *stack, struct link *link)
{
    stack_move(stack, link, 0, 0);
    reconcile_claimants(stack, link, false);
    set_row(stack, link->info.index, 0, false);
    set_row(stack, 0, link->info.index, false);
}

void stack_move(struct stack *stack, struct link *link, int master, int parent)
{
    const int affected[] = { link->info.master, link->info.parent, master, parent };

    link->info.master = master;
    link->info.parent = parent;
    for (size_t i = 0; i < COUNT_OF(affected); i++)
        update_claim(stack, link, affected[i]);
}

bool stack_row_from(const struct stack *stack, bool inverted, int64_t first, int64_t second,
                    int row[2])
{
    const struct pairs *pairs = inverted ? &stack->upward : &stack->downward;
    const struct pair *pair = pairs_from(pairs, first, second);
    const struct link *link;

    if (pair && pair->first == first) {
        row[0] = pair->first;
        row[1] = pair->second;
        return true;
    }
    link = rows_from(stack->rows, first + (second > 0));
    if (link) {
        row[0] = link->info.index;
        row[1] = pairs_partner(pairs, row[0], 0);
    }
    return link;
}

static struct link *neighbour(const struct stack *stack, const struct pairs *pairs,
                              const struct link *link, const struct link *after)
{
    int index = pairs_partner(pairs, link->info.index, after ? after->info.index : 0);

    return index ? rows_find(stack->rows, index) : NULL;
}

struct link *stack_upper(const struct stack *stack, const struct link *link,
                         const struct link *after)
{
    return link->uppers ? neighbour(stack, &stack->upward, link, after) : NULL;
}

struct link *stack_lower(const struct stack *stack, const struct link *link,
                         const struct link *after)
{
    return link->lowers ? neighbour(stack, &stack->downward, link, after) : NULL;
}
