#include "snmp/set.h"

#include "agentx/pdu.h"
#include "mib/if_mib.h"
#include "util/alloc.h"
#include "util/log.h"
#include "util/text.h"

struct writable {
    const struct mapping *column;
    const char *leaf; /* that an edit would use for the same end */
    bool stored;
};

static const struct writable writables[] = {
    { IF_ADMIN_STATUS, "enabled", false },
    { IF_LINK_UP_DOWN_TRAP_ENABLE, "link-up-down-trap-enable", true },
    { IF_ALIAS, "description", true },
};

struct assignment {
    const struct writable *object;
    int index;
    char name[NAME_SIZE];
    char value[IF_ALIAS_MAX + 1]; /* as the leaf spells it */
    bool up;

    /* For the undo. */
    bool done, overruled;
    char *old_value;
    bool entry_was_new;
};

static const struct writable *find_writable(const struct mapping *column)
{
    for (size_t i = 0; column && i < COUNT_OF(writables); i++) {
        if (column == writables[i].column)
            return &writables[i];
    }
    return NULL;
}

static int read_value(const netsnmp_variable_list *variable, struct assignment *assignment)
{
    if (assignment->object->column == IF_ALIAS) {
        if (variable->type != ASN_OCTET_STR)
            return SNMP_ERR_WRONGTYPE;
        if (variable->val_len > IF_ALIAS_MAX)
            return SNMP_ERR_WRONGLENGTH;
        memcpy(assignment->value, variable->val.string, variable->val_len);
        return text_is_legal(assignment->value, variable->val_len) ? 0 : SNMP_ERR_WRONGVALUE;
    }
    if (variable->type != ASN_INTEGER)
        return SNMP_ERR_WRONGTYPE;
    assignment->up = *variable->val.integer == 1;
    text_copy(assignment->value, sizeof assignment->value, assignment->up ? "enabled" : "disabled");
    return assignment->up || *variable->val.integer == 2 ? 0 : SNMP_ERR_WRONGVALUE;
}

/* SNMP's error codes say little, so the log says why. */
static int refuse(int code, const struct mapping *column, const char *reason)
{
    log_warning("refused a SET of %s: %s", column->object, reason);
    return code;
}

/* The checks are in the order of RFC 3416 section 4.2.5. */
static int test_one(struct set *set, const netsnmp_variable_list *variable)
{
    struct assignment *assignment = APPEND(set->assignments, set->count);
    const struct txn *txn = set->txn;
    struct link *link = NULL;
    const struct mapping *column =
        mib_find_column(set->mib, variable->name, variable->name_length, &link);
    int error;

    assignment->object = find_writable(column);
    if (!assignment->object)
        return SNMP_ERR_NOTWRITABLE;
    if (txn->read_only)
        return refuse(SNMP_ERR_NOTWRITABLE, column, "ifyangd has the setting read-only");
    if (!assignment->object->stored && !set->admin_status_writable)
        return refuse(SNMP_ERR_NOTWRITABLE, column,
                      "ifyangd lacks the setting admin-status-writable");
    if (!assignment->object->stored && !txn->can_change_links)
        return refuse(SNMP_ERR_NOTWRITABLE, column, "ifyangd runs without CAP_NET_ADMIN");
    error = read_value(variable, assignment);
    if (error)
        return error;
    if (!link)
        return SNMP_ERR_NOCREATION;
    if (assignment->object->stored && !link->config &&
        config_find(txn->store->config, link->info.name))
        return refuse(SNMP_ERR_INCONSISTENTVALUE, column,
                      "the configuration under this name is for a link of another type; see "
                      "`ifyangctl show`");
    if (assignment->object->stored && txn->lock_holder)
        return refuse(SNMP_ERR_RESOURCEUNAVAILABLE, column, "a NETCONF session holds the lock");
    assignment->index = link->info.index;
    memcpy(assignment->name, link->info.name, NAME_SIZE);
    return 0;
}

static int test(struct set *set, const netsnmp_pdu *pdu)
{
    int error = 0;

    for (const netsnmp_variable_list *at = pdu->variables; at && !error; at = at->next_variable)
        error = test_one(set, at);
    return error;
}

/* The changes of one phase, gathered into one transaction. */
struct plan {
    struct edit edit;
    struct admin_change *admin;
    size_t admin_count;
    bool overruled; /* someone has since decided about a link that the SET took down */
    bool failed;
    struct error error;
};

static void plan_leaf(struct plan *plan, const struct assignment *assignment, const char *value,
                      bool prune)
{
    struct lyd_node *entry =
        edit_add_entry(&plan->edit, assignment->name, EDIT_MERGE, &plan->error);

    if (entry)
        edit_mark(entry)->prune |= prune;
    plan->failed |= !edit_add_leaf(&plan->edit, assignment->name, assignment->object->leaf, value,
                                   value ? EDIT_MERGE : EDIT_REMOVE, &plan->error);
}

static bool run(struct set *set, struct plan *plan, bool undoing)
{
    struct txn_request request = {
        .edits = &plan->edit,
        .edit_count = 1,
        .author.face = FACE_SNMP,
        .admin = plan->admin,
        .admin_count = plan->admin_count,
        .past_lock = undoing,
        .losses = undoing ? NULL : &set->losses,
        .give_back = undoing && !plan->overruled ? &set->losses : NULL,
    };
    bool ok = !plan->failed && txn_commit(set->txn, &request, &plan->error);

    if (!ok)
        log_error("%s failed: %s", undoing ? "undoing a SET" : "a SET", plan->error.message);
    edit_clear(&plan->edit);
    free(plan->admin);
    return ok;
}

/* A manager that writes back the ifAlias it read must not cut a longer description short. */
static bool is_echo(const struct assignment *assignment, const char *stored)
{
    size_t length = stored ? text_prefix(stored, IF_ALIAS_MAX) : 0;

    return stored && strlen(assignment->value) == length &&
           memcmp(assignment->value, stored, length) == 0;
}

static void plan_commit(const struct set *set, struct plan *plan, struct assignment *assignment,
                        const struct link *link)
{
    const struct config_entry *shown =
        assignment->object->column == IF_ALIAS ? link->saved : link->config;
    const char *stored = config_entry_label(shown, assignment->object->leaf);

    if (!assignment->object->stored) {
        assignment->done = assignment->up != link->info.admin_up;
        *APPEND(plan->admin, plan->admin_count) =
            (struct admin_change){ assignment->index, assignment->up };
    } else if (!is_echo(assignment, stored)) {
        assignment->done = true;
        assignment->old_value = stored ? xstrdup(stored) : NULL;
        assignment->entry_was_new = !link->config;
        plan_leaf(plan, assignment, assignment->value, false);
    } else if (set->txn->trial.base) {
        plan_leaf(plan, assignment, stored, false); /* so that it outlasts an undo of that change */
    }
}

static const struct link *same_link(const struct set *set, const struct assignment *assignment)
{
    const struct link *link = rows_find(&set->txn->store->rows, assignment->index);

    return link && strcmp(link->info.name, assignment->name) == 0 ? link : NULL;
}

static bool commit(struct set *set)
{
    struct plan plan = { 0 };

    kernel_catch_up(set->txn->kernel);
    for (size_t i = 0; i < set->count; i++) {
        if (!same_link(set, &set->assignments[i])) {
            log_warning("a SET failed: %s was renamed or deleted while it was under way",
                        set->assignments[i].name);
            return false;
        }
    }
    edit_init(&plan.edit, set->txn->schema, EDIT_MERGE);
    for (size_t i = 0; i < set->count; i++)
        plan_commit(set, &plan, &set->assignments[i], same_link(set, &set->assignments[i]));
    set->committed = run(set, &plan, false);
    return set->committed;
}

static void plan_undo(const struct set *set, struct plan *plan, const struct assignment *assignment)
{
    const struct link *link = rows_find(&set->txn->store->rows, assignment->index);

    if (assignment->object->stored) {
        plan_leaf(plan, assignment, assignment->old_value, assignment->entry_was_new);
    } else if (link && link->info.admin_up == assignment->up) {
        *APPEND(plan->admin, plan->admin_count) =
            (struct admin_change){ assignment->index, !assignment->up };
    }
}

static bool undo(struct set *set)
{
    struct plan plan = { 0 };

    if (!set->committed)
        return true; /* a failed transaction has undone itself */
    set->committed = false;
    kernel_catch_up(set->txn->kernel);
    edit_init(&plan.edit, set->txn->schema, EDIT_MERGE);
    for (size_t i = 0; i < set->count; i++) {
        const struct assignment *assignment = &set->assignments[i];

        if (assignment->done)
            plan_undo(set, &plan, assignment);
        plan.overruled |= assignment->overruled && !assignment->object->stored;
    }
    return run(set, &plan, true);
}

void set_note_edit(void *context, const struct edit *edit)
{
    struct set *set = context;

    for (size_t i = 0; set->committed && i < set->count; i++) {
        struct assignment *assignment = &set->assignments[i];

        if (edit_decides(edit, assignment->name, assignment->object->leaf)) {
            assignment->done = false;
            assignment->overruled = true;
        }
        if (edit_decides(edit, assignment->name, "type"))
            assignment->entry_was_new = false;
    }
}

static void forget(struct set *set)
{
    while (set->count)
        free(set->assignments[--set->count].old_value);
    free(set->assignments);
    inventory_clear(&set->losses);
    set->assignments = NULL;
    set->committed = false;
}

void set_reset(struct set *set)
{
    forget(set);
    set->last_packet = -1;
}

bool set_answer(struct set *set, netsnmp_pdu *pdu)
{
    bool known = set->count && pdu->transid == set->transaction;
    int error = 0;
    int index = 1; /* snmpd turns an error without an index into genErr */

    /* snmpd sends a PDU again when the answer takes over a second, even on a stream. */
    if (pdu->reqid == set->last_packet)
        return false;
    set->last_packet = pdu->reqid;

    if (pdu->command == AGENTX_TEST_SET) {
        forget(set);
        set->transaction = pdu->transid;
        error = test(set, pdu);
        index = (int)set->count;
    } else if (pdu->command == AGENTX_COMMIT_SET) {
        error = known && !set->committed && commit(set) ? 0 : SNMP_ERR_COMMITFAILED;
    } else if (pdu->command == AGENTX_UNDO_SET) {
        error = !known || undo(set) ? 0 : SNMP_ERR_UNDOFAILED;
    }
    if (error || (known && pdu->command >= AGENTX_UNDO_SET))
        forget(set);
    pdu_set_error(pdu, error, error ? index : 0);
    return pdu->command != AGENTX_CLEANUP_SET;
}
