#include "unit.h"

#include <fcntl.h>
#include <ftw.h>
#include <unistd.h>

#include "reconcile/manager.h"
#include "util/file.h"

static char root[] = "/tmp/ifyang-manager-XXXXXX";

static void write_file(const char *name, const char *text)
{
    char path[256];
    int fd;

    snprintf(path, sizeof path, "%s%s", root, name);
    assert_true(file_make_parents(path));
    fd = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0644);
    assert_true(file_write_fd(fd, text, strlen(text)));
    close(fd);
}

static int remove_file(const char *path, const struct stat *status, int type, struct FTW *place)
{
    return remove(path);
}

static enum manager_state state_of(int index)
{
    struct managers managers = { .root = root };
    struct link_report link = some_link(index);
    enum manager_state found = managers_find(&managers, &link.info).state;

    managers_clear(&managers);
    return found;
}

TEST(the_files_of_each_manager_tell_its_state)
{
    assert_non_null(mkdtemp(root));
    write_file("/etc/network/interfaces", "source more/*.cfg\n# iface n3 inet dhcp\n");
    write_file("/etc/network/more/a.cfg", "allow-hotplug n1\r\n  iface n1 inet dhcp\r\n");
    assert_int_equal(state_of(1), MANAGER_NONE); /* ifupdown is not installed */
    write_file("/run/network/ifstate", "");
    write_file(MANAGER_NOTES "/ifupdown.2", "2147483647\n");
    assert_int_equal(state_of(1), MANAGER_EXPECTED);
    assert_int_equal(state_of(2), MANAGER_DONE);
    assert_int_equal(state_of(3), MANAGER_NONE);
    write_file(MANAGER_NOTES "/ifupdown.1", "1\n"); /* a process that runs */
    assert_int_equal(state_of(1), MANAGER_WORKING);

    write_file("/etc/NetworkManager/NetworkManager.conf", "");
    assert_int_equal(state_of(4), MANAGER_EXPECTED);

    write_file("/run/systemd/netif/state", "");
    write_file("/run/systemd/netif/links/4", "# private\nADMIN_STATE=unmanaged\n");
    write_file("/run/systemd/netif/links/5", "ADMIN_STATE=configuring\n");
    write_file("/run/systemd/netif/links/6", "ADMIN_STATE=configured\n");
    assert_int_equal(state_of(3), MANAGER_EXPECTED);
    assert_int_equal(state_of(4), MANAGER_NONE);
    assert_int_equal(state_of(5), MANAGER_WORKING);

    write_file("/run/NetworkManager/devices/777777", "[device]\nmanaged=true\n");
    write_file("/run/NetworkManager/devices/8", "[device]\nmanaged=true\nconnection-uuid=1\n");
    assert_int_equal(state_of(6), MANAGER_DONE);
    assert_int_equal(state_of(777777), MANAGER_EXPECTED);
    assert_int_equal(state_of(8), MANAGER_DONE);
    assert_int_equal(nftw(root, remove_file, 8, FTW_DEPTH | FTW_PHYS), 0);
}

TEST(a_manager_at_work_has_a_minute_from_the_carrier_and_addresses_wait_for_that)
{
    struct manager working = { MANAGER_WORKING, "systemd-networkd", .awaits_carrier = true };
    struct manager_wait wait = { .since = SECOND };
    struct link_report link = some_link(1);

    link.info.carrier = false;
    assert_int_equal(manager_wait_check(&wait, working, &link.info, 2 * SECOND), TURN_LATER);
    assert_int_equal(manager_wait_check(&wait, working, &link.info, 900 * SECOND),
                     TURN_WITHOUT_ADDRESSES);
    link.info.carrier = true;
    assert_int_equal(manager_wait_check(&wait, working, &link.info, 1000 * SECOND), TURN_LATER);
    assert_int_equal(manager_wait_check(&wait, working, &link.info, 1059 * SECOND), TURN_LATER);
    assert_int_equal(manager_wait_check(&wait, working, &link.info, 1060 * SECOND), TURN_NOW);
    link.info.carrier = false;
    assert_int_equal(manager_wait_check(&wait, (struct manager){ .state = MANAGER_EXPECTED },
                                        &link.info, 1061 * SECOND),
                     TURN_NOW);
    wait = (struct manager_wait){ .since = SECOND };
    assert_int_equal(
        manager_wait_check(&wait, (struct manager){ .state = MANAGER_NONE }, &link.info, SECOND),
        TURN_NOW);
}

RUN_TESTS(CASE(the_files_of_each_manager_tell_its_state),
          CASE(a_manager_at_work_has_a_minute_from_the_carrier_and_addresses_wait_for_that))
