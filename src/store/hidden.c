#include "store/hidden.h"

void hidden_clear(struct hidden *hidden)
{
    pairs_clear(&hidden->links);
    pairs_clear(&hidden->ports);
}

int hidden_remove(struct hidden *hidden, int index)
{
    int master = pairs_partner(&hidden->links, index, 0);

    pairs_set(&hidden->links, index, master, false);
    pairs_set(&hidden->ports, master, index, false);
    return master;
}

int hidden_add(struct hidden *hidden, int index, int master)
{
    int before = hidden_remove(hidden, index);

    pairs_set(&hidden->links, index, master, true);
    pairs_set(&hidden->ports, master, index, master != 0);
    return before;
}

int hidden_next(const struct hidden *hidden, int after)
{
    const struct pair *pair = pairs_from(&hidden->links, (int64_t)after + 1, 0);

    return pair ? pair->first : 0;
}

bool hidden_has(const struct hidden *hidden, int index)
{
    return index > 0 && hidden_next(hidden, index - 1) == index;
}

bool hidden_has_port_of(const struct hidden *hidden, int master)
{
    return pairs_partner(&hidden->ports, master, 0);
}
