/*
 * ifyang-doctor SOCKET NETNS json|text [SNMPD-CONF], which `ifyangctl doctor` runs, only reads.
 * ifyang-doctor SOCKET NETNS import is `ifyangctl import-aliases --from-snmpd`.
 * ifyang-doctor SOCKET NETNS take-over [SNMPD-CONF] is `ifyangctl take-over`.
 */
#include <stdio.h>

#include "doctor/labels.h"
#include "doctor/take_over.h"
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

static bool run(struct doctor *doctor, const char *job, const char *snmpd_conf)
{
    if (text_equal(job, "take-over"))
        return take_over(doctor, snmpd_conf);
    check_files(doctor, snmpd_conf);
    return text_equal(job, "import") ? labels_import(doctor)
                                     : examine(doctor, text_equal(job, "json"));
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
    ok = run(&doctor, argv[3], argv[4]);
    ok &= fflush(stdout) == 0 && !ferror(stdout);

    json_decref(doctor.findings);
    json_decref(doctor.status);
    json_decref(doctor.show);
    conf_clear(&doctor.conf);
    free(doctor.endpoints.items);
    settings_clear(&doctor.settings);
    free(doctor.settings_file);
    free(doctor.agentx_by_option);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
