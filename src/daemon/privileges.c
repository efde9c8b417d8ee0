#include "daemon/privileges.h"

#include <errno.h>
#include <grp.h>
#include <pwd.h>
#include <sys/capability.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "util/alloc.h"
#include "util/text.h"

bool privileges_find_user(const char *name, struct account *account, struct error *error)
{
    const struct passwd *user;
    uint64_t number;

    *account = (struct account){ (uid_t)-1, (gid_t)-1 };
    if (!name)
        return true;
    user = text_to_number(name, INT32_MAX, &number) ? getpwuid((uid_t)number) : getpwnam(name);
    if (!user)
        return error_set(error, ERROR_INVALID_VALUE, "user \"%s\": there is no such user", name);
    *account = (struct account){ user->pw_uid, user->pw_gid };
    return true;
}

bool privileges_find_group(const char *name, gid_t *gid, struct error *error)
{
    const struct group *group;
    uint64_t number;

    *gid = (gid_t)-1;
    if (!name)
        return true;
    if (text_to_number(name, INT32_MAX, &number)) {
        *gid = (gid_t)number;
        return true;
    }
    group = getgrnam(name);
    if (!group)
        return error_set(error, ERROR_INVALID_VALUE, "control-group \"%s\": there is no such group",
                         name);
    *gid = group->gr_gid;
    return true;
}

static bool holds(cap_value_t capability)
{
    cap_t current = allocated(cap_get_proc());
    cap_flag_value_t value = CAP_CLEAR;

    cap_get_flag(current, capability, CAP_EFFECTIVE, &value);
    cap_free(current);
    return value == CAP_SET;
}

bool privileges_can_change_links(void)
{
    return holds(CAP_NET_ADMIN);
}

static bool shrink_bounding_set(void)
{
    for (cap_value_t capability = 0; capability < cap_max_bits(); capability++) {
        if (capability != CAP_NET_ADMIN && cap_drop_bound(capability) < 0)
            return false;
    }
    return true;
}

static bool switch_user(const char *name, struct account to)
{
    const struct passwd *user = getpwuid(to.uid);

    if (getuid() == to.uid && geteuid() == to.uid)
        return true;
    return prctl(PR_SET_KEEPCAPS, 1, 0, 0, 0) == 0 &&
           initgroups(user ? user->pw_name : name, to.gid) == 0 &&
           setresgid(to.gid, to.gid, to.gid) == 0 && setresuid(to.uid, to.uid, to.uid) == 0 &&
           prctl(PR_SET_KEEPCAPS, 0, 0, 0, 0) == 0;
}

bool privileges_drop(const char *name, struct account account, struct error *error)
{
    cap_t kept = allocated(cap_from_text(holds(CAP_NET_ADMIN) ? "cap_net_admin=ep" : "="));
    bool ok = ((!holds(CAP_SETPCAP) || shrink_bounding_set()) && switch_user(name, account) &&
               cap_set_proc(kept) == 0 && prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0) ||
              error_system(error, errno, "cannot drop privileges to user %s", name);

    cap_free(kept);
    return ok;
}
