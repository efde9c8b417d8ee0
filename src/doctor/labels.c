#include "doctor/labels.h"

#include <stdio.h>

#include "doctor/probe.h"
#include "protocol/client.h"
#include "util/log.h"
#include "util/text.h"

#define ALL_KEPT ", 0 skipped\n"

static bool open_probe(struct probe *probe, struct doctor *doctor)
{
    const json_t *first = json_array_get(doctor_links(doctor), 0);
    struct name cell = name_of_cell("ifAlias", first);

    return first && probe_open_for(probe, doctor, SNMP_MSG_GET, &cell);
}

enum labels labels_look(struct doctor *doctor)
{
    struct name column = name_parse("ifAlias");
    struct probe probe;
    bool walks;

    if (!open_probe(&probe, doctor))
        return LABELS_UNKNOWN;
    walks = probe_sees(&probe, SNMP_MSG_GETNEXT, &column);
    probe_close(&probe);
    return walks ? LABELS_SERVED : doctor->can_ask ? LABELS_MISSING : LABELS_UNKNOWN;
}

/* One that we serve already is left out, so that a kernel's alias does not become a stored one. */
static bool is_news(const netsnmp_variable_list *answer, const json_t *link)
{
    return answer->type == ASN_OCTET_STR && answer->val_len &&
           !answer_is_text(answer, member_text(link, "description"));
}

/* With a GET for each link, since a script may not answer a GETNEXT. */
static bool collect(struct probe *probe, struct buf *request, size_t *count)
{
    const json_t *link;
    size_t i;

    json_array_foreach(doctor_links(probe->doctor), i, link) {
        struct name cell = name_of_cell("ifAlias", link);
        const netsnmp_variable_list *answer = probe_ask(probe, SNMP_MSG_GET, &cell);

        if (!answer || answer->type == SNMP_NOSUCHOBJECT) {
            log_error("snmpd did not give the ifAlias of %s, so nothing was imported",
                      member_text(link, "name"));
            return false;
        }
        if (!is_news(answer, link))
            continue;
        wire_put_number(request, "index", (uint64_t)member_number(link, "if-index"));
        wire_put(request, "description", answer->val.string, answer->val_len);
        ++*count;
    }
    return true;
}

static bool print_report(const char *report)
{
    size_t length = strlen(report);

    fputs(report, stdout);
    if (length > strlen(ALL_KEPT) && text_equal(report + length - strlen(ALL_KEPT), ALL_KEPT))
        return true;
    log_error("snmpd serves labels that were skipped; set them with `ifyangctl set NAME "
              "description TEXT`, or do without them");
    return false;
}

static bool store(const struct doctor *doctor, const struct buf *fields)
{
    struct client client;
    struct error error;
    bool ok = client_open(&client, doctor->socket, &error);

    if (ok) {
        buf_add(client_begin(&client, "import"), fields->data, fields->length);
        ok = client_call(&client, &error);
    }
    if (!ok)
        log_error("%s", error.message);
    ok = ok && print_report(client_body(&client).data);
    client_close(&client);
    return ok;
}

static const char *obstacle(const struct doctor *doctor)
{
    if (!doctor->show)
        return "ifyangd does not answer";
    if (!conf_is_whole(&doctor->conf))
        return "its configuration cannot be read, which usually takes root";
    if (!doctor_is_beside_snmpd(doctor))
        return "ifyangd is not connected to it over a local socket, or it is in another namespace";
    return "no community or user in its configuration can read ifAlias over loopback";
}

bool labels_import(struct doctor *doctor)
{
    struct buf fields = { 0 };
    struct probe probe;
    size_t count = 0;
    bool ok;

    /* Also if a file has changed, as it has when this follows another cure. */
    doctor->can_ask = conf_is_whole(&doctor->conf) && doctor_is_beside_snmpd(doctor);
    if (!open_probe(&probe, doctor)) {
        log_error("cannot ask snmpd for its labels: %s", obstacle(doctor));
        return false;
    }
    ok = collect(&probe, &fields, &count);
    probe_close(&probe);
    if (ok && !count)
        puts("snmpd serves no label that ifyangd lacks, so nothing was imported.");
    ok = ok && (!count || store(doctor, &fields));
    buf_free(&fields);
    return ok;
}
