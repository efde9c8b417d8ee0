/* Who changed which entries, for the log. */
#include <pwd.h>
#include <stdio.h>

#include "txn/private.h"
#include "util/log.h"

#define MAX_NAMED 20

/* From the file alone, since a directory service could hold us up, perhaps over a link just cut. */
static void add_user(struct buf *out, uid_t uid)
{
    FILE *file = fopen("/etc/passwd", "re");
    const struct passwd *user = NULL;

    while (file && (user = fgetpwent(file)) && user->pw_uid != uid)
        continue;
    buf_printf(out, "user %s%s%u%s", user ? user->pw_name : "", user ? " (" : "", uid,
               user ? ")" : "");
    if (file)
        fclose(file);
}

/* AgentX does not pass on who a manager is. */
void audit_name(struct author author, struct buf *out)
{
    static const char *const others[] = {
        [FACE_SNMP] = "a manager, through SNMP,",
        [FACE_FILE] = "a reload, through running.json,",
        [FACE_DAEMON] = "ifyangd",
    };

    if (author.face != FACE_CTL && author.face != FACE_NETCONF) {
        buf_puts(out, others[author.face]);
        return;
    }
    add_user(out, author.uid);
    if (author.face == FACE_CTL)
        buf_puts(out, ", through ifyangctl,");
    else
        buf_printf(out, ", through NETCONF session %u,", author.session);
}

static void add_name(struct buf *list, size_t *count, const char *name, const char *remark)
{
    if (++*count <= MAX_NAMED)
        buf_printf(list, "%s%s%s", list->length ? ", " : "", name, remark);
}

void audit_change(const struct txn *txn, const struct txn_request *request,
                  const struct config *config)
{
    struct config_diff diff = { .from = txn->store->config, .to = config };
    struct buf list = { 0 };
    struct buf who = { 0 };
    size_t count = 0;

    while (config_diff_next(&diff)) {
        add_name(&list, &count, diff.name,
                 !diff.before ? " (new)"
                 : diff.after ? ""
                              : " (removed)");
        log_debug("the entry %s is %s", diff.name,
                  !diff.before ? "new"
                  : diff.after ? "changed"
                               : "removed");
    }
    for (const struct admin_change *at = request->admin;
         at && at < request->admin + request->admin_count; at++) {
        const struct link *link = store_link_at(txn->store, at->index);

        if (link && link->info.admin_up != at->up)
            add_name(&list, &count, link->info.name,
                     at->up ? " (ifAdminStatus up)" : " (ifAdminStatus down)");
    }
    if (count > MAX_NAMED)
        buf_printf(&list, " and %zu more", count - MAX_NAMED);
    if (request->confirm.seconds)
        buf_printf(&list, "; unless it is confirmed within %u s, this is undone",
                   request->confirm.seconds);
    if (count) {
        audit_name(request->author, &who);
        log_info("%s changed %s", who.data, list.data);
    }
    buf_free(&list);
    buf_free(&who);
}
