/*
 * ifyang-doctor SOCKET NETNS json|text [SNMPD-CONF], which `ifyangctl doctor` runs, only reads.
 * ifyang-doctor SOCKET NETNS import is `ifyangctl import-aliases --from-snmpd`.
 */
#include <stdio.h>

#include "doctor/labels.h"
#include "protocol/netns.h"
#include "util/alloc.h"
#include "util/log.h"
#include "util/text.h"

static bool examine(struct doctor *doctor, bool as_json)
{
    check_master(doctor);
    check_access(doctor);
    check_exposure(doctor);
    check_shadows(doctor);
    check_subagents(doctor);
    check_leftovers(doctor);
    check_traps(doctor);
    check_links(doctor);
    check_lacp_keys(doctor);
    findings_end(doctor);
    findings_print(doctor, as_json);
    return findings_are_healthy(doctor);
}

int main(int argc, char **argv)
{
    struct doctor doctor = { .context = "" };
    bool ok;

    if (argc < 4) {
        log_error("run this as `ifyangctl doctor`");
        return 2;
    }
    doctor.socket = argv[1];
    doctor.netns = *argv[2] ? argv[2] : NULL;
    doctor.settings_file = netns_settings_file(doctor.netns);
    doctor.findings = json_array();

    check_daemon(&doctor);
    check_files(&doctor, argv[4]);
    ok = text_equal(argv[3], "import") ? labels_import(&doctor)
                                       : examine(&doctor, text_equal(argv[3], "json"));
    ok &= fflush(stdout) == 0 && !ferror(stdout);

    json_decref(doctor.findings);
    json_decref(doctor.status);
    json_decref(doctor.show);
    conf_clear(&doctor.conf);
    free(doctor.endpoints.items);
    free(doctor.settings_file);
    free(doctor.agentx_by_option);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
