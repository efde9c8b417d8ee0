#include "snmp/read.h"

#include "agentx/pdu.h"
#include "util/alloc.h"

/* A GetBulk may get fewer repetitions than it asks for. This many always fit in a PDU. */
#define MAX_BULK_VARBINDS 256

/* `range` has the start as its name and the end as its value. `variable` may be `range` itself. */
static bool step(const struct mib *mib, const netsnmp_variable_list *range, bool first,
                 netsnmp_variable_list *variable)
{
    const oid *end = range->val.objid;
    size_t end_length = range->val_len / sizeof *end;

    if (end_length == 2 && !end[0] && !end[1])
        end_length = 0; /* the codec's form of the null OID: no bound */
    if (mib_next(mib, variable, first && range->type == ASN_PRIV_INCL_RANGE, end, end_length))
        return true;
    snmp_set_var_typed_value(variable, SNMP_ENDOFMIBVIEW, NULL, 0);
    return false;
}

/* Each repetition goes on from the row of varbinds before it. */
static void repeat(const struct mib *mib, netsnmp_pdu *pdu, netsnmp_variable_list *ranges,
                   long repetitions)
{
    const netsnmp_variable_list *previous = ranges;
    size_t count = 0;
    bool more = true;

    for (long round = 0; more && round < repetitions && count < MAX_BULK_VARBINDS; round++) {
        netsnmp_variable_list *row = NULL;

        more = false;
        for (const netsnmp_variable_list *range = ranges; range; range = range->next_variable) {
            netsnmp_variable_list *variable = pdu_add(pdu, previous->name, previous->name_length);

            more |= step(mib, range, round == 0, variable);
            previous = previous->next_variable;
            row = row ? row : variable;
            count++;
        }
        previous = row;
    }
}

static void answer_bulk(const struct mib *mib, netsnmp_pdu *pdu)
{
    netsnmp_variable_list **rest = &pdu->variables;
    netsnmp_variable_list *ranges;

    for (long i = 0; *rest && i < pdu->non_repeaters; i++, rest = &(*rest)->next_variable)
        step(mib, *rest, true, *rest);
    ranges = *rest;
    *rest = NULL;
    repeat(mib, pdu, ranges, pdu->max_repetitions);
    snmp_free_varbind(ranges);
    pdu->errstat = pdu->errindex = 0; /* they share their place with the two counts */
}

void read_answer(const struct mib *mib, netsnmp_pdu *pdu)
{
    if (pdu->command == AGENTX_GET_BULK) {
        answer_bulk(mib, pdu);
        return;
    }
    for (netsnmp_variable_list *at = pdu->variables; at; at = at->next_variable) {
        if (pdu->command == AGENTX_GET)
            mib_get(mib, at);
        else
            step(mib, at, true, at);
    }
}
