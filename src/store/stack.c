#include "store/stack.h"

void stack_clear(struct stack *stack)
{
    pairs_clear(&stack->downward);
    pairs_clear(&stack->upward);
    pairs_clear(&stack->claims);
}

/* Adds or removes one row of the two tables, and returns whether that changed them. */
static bool set_row(struct stack *stack, int higher, int lower, bool present)
{
    bool (*change)(struct pairs *, int, int) = present ? pairs_add : pairs_remove;

    change(&stack->upward, lower, higher);
    if (!change(&stack->downward, higher, lower))
        return false;
    stack->changed = true;
    return true;
}

static void set_layer(struct stack *stack, struct link *higher, struct link *lower, bool present)
{
    unsigned step = present ? 1 : -1U;

    if (!higher || !lower || higher == lower ||
        !set_row(stack, higher->info.index, lower->info.index, present))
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

static void set_claim(struct stack *stack, struct link *link, int named, bool is_master,
                      bool present)
{
    struct link *other = rows_find(stack->rows, named);

    if (!named)
        return;
    (present ? pairs_add : pairs_remove)(&stack->claims, named, link->info.index);
    set_layer(stack, is_master ? other : link, is_master ? link : other, present);
}

/* The layers that other links claim to have with this one. */
static void set_claimed_layers(struct stack *stack, struct link *link, bool present)
{
    int index = link->info.index;

    for (int at = 0; (at = pairs_partner(&stack->claims, index, at));) {
        struct link *namer = rows_find(stack->rows, at);

        if (namer->info.master == index)
            set_layer(stack, link, namer, present);
        if (namer->info.parent == index)
            set_layer(stack, namer, link, present);
    }
}

void stack_add(struct stack *stack, struct link *link)
{
    set_row(stack, link->info.index, 0, true);
    set_row(stack, 0, link->info.index, true);
    set_claimed_layers(stack, link, true);
    set_claim(stack, link, link->info.master, true, true);
    set_claim(stack, link, link->info.parent, false, true);
}

void stack_remove(struct stack *stack, struct link *link)
{
    stack_move(stack, link, 0, 0);
    set_claimed_layers(stack, link, false);
    set_row(stack, link->info.index, 0, false);
    set_row(stack, 0, link->info.index, false);
}

void stack_move(struct stack *stack, struct link *link, int master, int parent)
{
    if (master != link->info.master) {
        set_claim(stack, link, link->info.master, true, false);
        set_claim(stack, link, master, true, true);
        link->info.master = master;
    }
    if (parent != link->info.parent) {
        set_claim(stack, link, link->info.parent, false, false);
        set_claim(stack, link, parent, false, true);
        link->info.parent = parent;
    }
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
