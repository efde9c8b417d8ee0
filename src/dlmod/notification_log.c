#include "dlmod/notification_log.h"

#include <glob.h>

#include "dlmod/agent.h"
#include "util/file.h"
#include "util/limits.h"

#include <net-snmp/agent/agent_callbacks.h>

/* Of nlmLogTime and the like. */
#define COLUMN_LENGTH 12

static const struct branch log_mib = MIB_2_BRANCH(92);
static const struct branch if_x_table = MIB_2_BRANCH(31, 1, 1);
static const struct branch link_traps = { { 1, 3, 6, 1, 6, 3, 1, 1, 5 }, 9 };

static bool installed;
static bool is_used;    /* someone has read or set one of its objects */
static bool is_set_up;  /* snmpd's configuration says whether to keep it */
static bool is_stopped; /* by us, for the trap that is being sent */

static bool file_sets_it_up(const char *path)
{
    static const char *const tokens[] = { "dontRetainLogs", "doNotRetainNotificationLogs" };
    struct buf text = { 0 };
    bool found = false;
    char *lines;

    file_read(path, 16 * MEBIBYTE, &text);
    lines = text.data;
    for (const char *line; (line = strsep(&lines, "\n"));) {
        for (size_t i = 0; i < COUNT_OF(tokens); i++)
            found |= strncasecmp(line + strspn(line, " \t"), tokens[i], strlen(tokens[i])) == 0;
    }
    buf_free(&text);
    return found;
}

/* Looks at the files that match `pattern` after any of the items of `list`. */
static bool files_set_it_up(const char *list, const char *separator, const char *pattern)
{
    char *items = xstrdup(list ? list : "");
    char *rest = items;
    bool found = false;

    for (const char *item; (item = strsep(&rest, separator));) {
        struct buf whole = { 0 };
        glob_t files;

        buf_printf(&whole, "%s%s", item + (*item == '-'), pattern);
        if (*item && glob(whole.data, 0, NULL, &files) == 0) {
            for (size_t i = 0; i < files.gl_pathc; i++)
                found |= file_sets_it_up(files.gl_pathv[i]);
            globfree(&files);
        }
        buf_free(&whole);
    }
    free(items);
    return found;
}

/* snmpd cannot tell an explicit "no" from its default, so this looks for the line itself. */
static bool find_setting(void)
{
    const char *path = getenv("SNMPCONFPATH");

    path = path ? path : get_configuration_directory();
    return files_set_it_up(
               netsnmp_ds_get_string(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_OPTIONALCONFIG), ",",
               "") ||
           (!netsnmp_ds_get_boolean(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_DONT_READ_CONFIGS) &&
            (files_set_it_up(path, ":", "/snmpd*.conf") ||
             files_set_it_up(path, ":", "/snmpd.conf.d/*.conf")));
}

/* A walk that only passes through always comes from an instance, and never from a column. */
static int before_reader(netsnmp_mib_handler *handler, netsnmp_handler_registration *registration,
                         netsnmp_agent_request_info *info, netsnmp_request_info *requests)
{
    bool walks = info->mode == MODE_GETNEXT || info->mode == MODE_GETBULK;

    for (const netsnmp_variable_list *at = info->asp->orig_pdu->variables; at;
         at = at->next_variable) {
        is_used |=
            branch_holds(&log_mib, at->name, at->name_length) &&
            (!walks || (at->name_length <= COLUMN_LENGTH && at->name[at->name_length - 1] != 0));
    }
    return netsnmp_call_next_handler(handler, registration, info, requests);
}

static bool watch_reader(netsnmp_subtree *subtree)
{
    if (subtree->session || !branch_holds(&log_mib, subtree->name_a, subtree->namelen))
        return false;
    subtree_inject(subtree, "ifyang-log", before_reader);
    return true;
}

/* snmpd's own linkUp and linkDown have no varbind of ifXTable. */
static bool is_ours(const netsnmp_pdu *trap)
{
    bool is_link_trap = trap->command == SNMP_MSG_TRAP && (trap->trap_type == SNMP_TRAP_LINKDOWN ||
                                                           trap->trap_type == SNMP_TRAP_LINKUP);
    bool has_name = false;

    for (const netsnmp_variable_list *at = trap->variables; at; at = at->next_variable) {
        is_link_trap |= at->type == ASN_OBJECT_ID &&
                        branch_holds(&link_traps, at->val.objid, at->val_len / sizeof(oid));
        has_name |= branch_holds(&if_x_table, at->name, at->name_length);
    }
    return is_link_trap && has_name;
}

static void set_stopped(bool value)
{
    if (value != is_stopped)
        netsnmp_ds_set_boolean(NETSNMP_DS_APPLICATION_ID, NETSNMP_DS_APP_DONT_LOG, value);
    is_stopped = value;
}

static int before_trap(int major, int minor, void *trap, void *context)
{
    set_stopped(!is_used && !is_set_up && is_ours(trap) &&
                !netsnmp_ds_get_boolean(NETSNMP_DS_APPLICATION_ID, NETSNMP_DS_APP_DONT_LOG));
    return SNMPERR_SUCCESS;
}

static int after_trap(int major, int minor, void *trap, void *context)
{
    set_stopped(false);
    return SNMPERR_SUCCESS;
}

static const int occasions[] = { SNMPD_CALLBACK_SEND_TRAP1, SNMPD_CALLBACK_SEND_TRAP2 };

void notification_log_bypass(void)
{
    if (installed)
        return;
    installed = true;
    is_set_up = find_setting();
    branch_visit("", &log_mib, watch_reader);
    for (size_t i = 0; i < COUNT_OF(occasions); i++) {
        netsnmp_register_callback(SNMP_CALLBACK_APPLICATION, occasions[i], before_trap, NULL,
                                  NETSNMP_CALLBACK_HIGHEST_PRIORITY);
        netsnmp_register_callback(SNMP_CALLBACK_APPLICATION, occasions[i], after_trap, NULL,
                                  NETSNMP_CALLBACK_LOWEST_PRIORITY);
    }
}

void notification_log_restore(void)
{
    for (size_t i = 0; installed && i < COUNT_OF(occasions); i++) {
        snmp_unregister_callback(SNMP_CALLBACK_APPLICATION, occasions[i], before_trap, NULL, 1);
        snmp_unregister_callback(SNMP_CALLBACK_APPLICATION, occasions[i], after_trap, NULL, 1);
    }
    installed = false;
}
