/* Registrations over our objects that no line of the configuration accounts for. */
#include "doctor/probe.h"
#include "util/text.h"

#define CHECK "subagent"

/* nsModuleName of NET-SNMP-AGENT-MIB in the default context. The OID and the priority follow. */
#define MODULE_NAME "1.3.6.1.4.1.8072.1.2.1.1.4.0"
#define SUBAGENT "AgentX subagent"

#define LINKS_TO_COMPARE 8

static void report(struct doctor *doctor, const char *who, const char *object)
{
    find(doctor, text_equal(object, "ifAlias") ? ADVICE : BROKEN, CHECK, NULL,
         "%s has registered %s, so pollers get its values and not ours", who, object);
}

/* Our object that this row of nsModuleTable takes, or NULL. */
static const char *object_taken(const netsnmp_variable_list *row, size_t index_at)
{
    struct name name = { .length = row->name_length - index_at - 2 };
    const struct mib_subtree *subtree;

    if (row->name_length < index_at + 3 || row->type != ASN_OCTET_STR ||
        row->val_len < strlen(SUBAGENT) || memcmp(row->val.string, SUBAGENT, strlen(SUBAGENT)) != 0)
        return NULL;
    memcpy(name.subs, row->name + index_at + 1, name.length * sizeof(oid));
    subtree = mib_subtree_of(name.subs, name.length);
    if (!subtree || subtree->claim != CLAIM_REQUIRED ||
        (name.length == name_of_subtree(subtree).length &&
         row->name[row->name_length - 1] >= CLAIM_REQUIRED))
        return NULL;
    return object_at(subtree, &name);
}

/* Returns whether some view shows snmpd's registry. */
static bool read_registry(struct doctor *doctor)
{
    struct name root = name_parse(MODULE_NAME);
    struct name at = root;
    const netsnmp_variable_list *row;
    const char *last = NULL;
    struct probe probe;

    if (*doctor->context || !probe_open_for(&probe, doctor, SNMP_MSG_GETNEXT, &root))
        return false;
    while ((row = probe_ask(&probe, SNMP_MSG_GETNEXT, &at)) &&
           snmp_oid_compare(row->name, row->name_length, at.subs, at.length) > 0 &&
           netsnmp_oid_is_subtree(root.subs, root.length, row->name, row->name_length) == 0) {
        const char *object = object_taken(row, root.length);

        if (object && object != last)
            report(doctor, "another subagent", object);
        last = object ? object : last;
        at.length = row->name_length;
        memcpy(at.subs, row->name, at.length * sizeof(oid));
    }
    probe_close(&probe);
    return true;
}

static bool differs(const netsnmp_variable_list *answer, const char *ours)
{
    return answer && answer->type != SNMP_NOSUCHOBJECT && !answer_is_text(answer, ours);
}

static void compare_column(struct doctor *doctor, const char *object, const char *member)
{
    struct name cell = name_of_cell(object, json_array_get(doctor_links(doctor), 0));
    bool found = false;
    struct probe probe;

    if (!probe_open_for(&probe, doctor, SNMP_MSG_GET, &cell))
        return;
    for (size_t i = 0; i < LINKS_TO_COMPARE && i < json_array_size(doctor_links(doctor)); i++) {
        const json_t *link = json_array_get(doctor_links(doctor), i);

        cell = name_of_cell(object, link);
        found = found || differs(probe_ask(&probe, SNMP_MSG_GET, &cell), member_text(link, member));
    }
    probe_close(&probe);
    if (found)
        report(doctor, "another subagent or a module of snmpd", object);
}

void check_subagents(struct doctor *doctor)
{
    /* During a trial, SNMP shows the saved description and `show` the new one. */
    if (read_registry(doctor) || doctor->is_shadowed || !json_array_size(doctor_links(doctor)) ||
        member_number(doctor->status, "confirm-within"))
        return;
    compare_column(doctor, "ifDescr", "name");
    compare_column(doctor, "ifName", "name");
    compare_column(doctor, "ifAlias", "description");
}
