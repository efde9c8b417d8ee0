#include "doctor/probe.h"

#include "util/text.h"

#define TIMEOUT_MICROSECONDS 3000000
#define MAX_ALIAS 64

/* init_snmp would read the user's configuration and MIBs, and create folders. */
static void start_library(void)
{
    static bool started;

    if (started)
        return;
    started = true;
    netsnmp_register_loghandler(NETSNMP_LOGHANDLER_NONE, LOG_DEBUG);
    netsnmp_ds_set_string(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_APPTYPE, "ifyang-doctor");
    netsnmp_ds_set_boolean(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_DONT_READ_CONFIGS, 1);
    netsnmp_ds_set_boolean(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_DONT_LOAD_HOST_FILES, 1);
    netsnmp_ds_set_boolean(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_DONT_PERSIST_STATE, 1);
    init_callbacks();
    init_snmpv3("ifyang-doctor");
    snmp_call_callbacks(SNMP_CALLBACK_LIBRARY, SNMP_CALLBACK_POST_PREMIB_READ_CONFIG, NULL);
}

static struct name name_of_oid(const oid *subs, const size_t *length)
{
    struct name name = { .length = subs ? *length : 0 };

    if (subs)
        memcpy(name.subs, subs, name.length * sizeof *subs);
    return name;
}

static void use_stored_keys(netsnmp_session *session, const struct user *user, struct keys *keys)
{
    keys->auth_protocol = name_parse(user->auth_protocol);
    keys->priv_protocol = name_parse(user->priv_protocol);
    user_decode(user->auth_secret, &keys->auth);
    user_decode(user->priv_secret, &keys->priv);
    session->securityAuthLocalKey = (u_char *)keys->auth.data;
    session->securityAuthLocalKeyLen = keys->auth.length;
    session->securityPrivLocalKey = (u_char *)keys->priv.data;
    session->securityPrivLocalKeyLen = keys->priv.length;
}

static bool make_key(const struct name *protocol, const char *passphrase, u_char *key,
                     size_t *length)
{
    *length = USM_AUTH_KU_LEN;
    return generate_Ku(protocol->subs, (u_int)protocol->length, (const u_char *)passphrase,
                       strlen(passphrase), key, length) == SNMPERR_SUCCESS;
}

static bool use_passphrases(netsnmp_session *session, const struct user *user, struct keys *keys)
{
    size_t length = 0;

    if (user->level == SNMP_SEC_LEVEL_NOAUTH)
        return true;
    keys->auth_protocol =
        name_of_oid(sc_get_auth_oid(usm_lookup_auth_type(user->auth_protocol), &length), &length);
    if (!keys->auth_protocol.length ||
        !make_key(&keys->auth_protocol, user->auth_secret, session->securityAuthKey,
                  &session->securityAuthKeyLen))
        return false;
    if (user->level == SNMP_SEC_LEVEL_AUTHNOPRIV)
        return true;
    keys->priv_protocol =
        name_of_oid(sc_get_priv_oid(usm_lookup_priv_type(user->priv_protocol), &length), &length);
    return keys->priv_protocol.length &&
           make_key(&keys->auth_protocol, user->priv_secret, session->securityPrivKey,
                    &session->securityPrivKeyLen);
}

static bool use_user(netsnmp_session *session, const struct reader *reader, const char *context,
                     struct keys *keys)
{
    if (reader->user.is_localized)
        use_stored_keys(session, &reader->user, keys);
    else if (!use_passphrases(session, &reader->user, keys))
        return false;
    session->version = SNMP_VERSION_3;
    session->securityModel = SNMP_SEC_MODEL_USM;
    session->securityLevel = reader->level;
    session->securityName = (char *)reader->user.name;
    session->securityNameLen = strlen(reader->user.name);
    session->contextName = (char *)context;
    session->contextNameLen = strlen(context);
    session->securityAuthProto = keys->auth_protocol.length ? keys->auth_protocol.subs : NULL;
    session->securityAuthProtoLen = keys->auth_protocol.length;
    session->securityPrivProto = keys->priv_protocol.length ? keys->priv_protocol.subs : NULL;
    session->securityPrivProtoLen = keys->priv_protocol.length;
    return true;
}

static void open_session(struct probe *probe, const char *peer, const struct reader *reader)
{
    netsnmp_session session;

    snmp_sess_init(&session);
    start_library();
    session.peername = (char *)peer;
    session.timeout = TIMEOUT_MICROSECONDS;
    session.retries = 0;
    if (reader->community.line) {
        session.version = word_is(reader->model, "v1") ? SNMP_VERSION_1 : SNMP_VERSION_2c;
        session.community = (u_char *)reader->community.name;
        session.community_len = strlen(reader->community.name);
    }
    if (reader->community.line || use_user(&session, reader, probe->doctor->context, &probe->keys))
        probe->session = snmp_sess_open(&session);
    if (!probe->session)
        probe_close(probe);
}

struct way {
    const struct conf *conf;
    int family;
    bool takes_v1; /* which has no Counter64, and one error for all that is missing */
};

static bool can_come(const struct reader *reader, const void *argument)
{
    const struct way *way = argument;

    if (!reader->community.line)
        return reader->user.is_plain;
    return (way->takes_v1 || !word_is(reader->model, "v1")) &&
           community_takes_loopback(way->conf, &reader->community, way->family);
}

bool probe_open(struct probe *probe, struct doctor *doctor, const struct grant *grant)
{
    *probe = (struct probe){ .doctor = doctor };
    for (size_t i = 0; doctor->can_ask && !probe->session && i < 2 * doctor->endpoints.count; i++) {
        const struct endpoint *endpoint = &doctor->endpoints.items[i / 2];
        struct way way = { &doctor->conf, endpoint->family, i % 2 };
        struct reader reader;

        if (*endpoint->loopback &&
            reader_find(&doctor->conf, doctor->context, &grant->subject, can_come, &way, &reader))
            open_session(probe, endpoint->loopback, &reader);
    }
    return probe->session;
}

bool probe_open_for(struct probe *probe, struct doctor *doctor, int command,
                    const struct name *name)
{
    struct grant grant = { 0 };

    while (grant_next(&doctor->conf, doctor->context, &grant)) {
        if (!probe_open(probe, doctor, &grant))
            continue;
        if (probe_sees(probe, command, name))
            return true;
        probe_close(probe);
    }
    return false;
}

static void forget_response(struct probe *probe)
{
    if (probe->response)
        snmp_free_pdu(probe->response);
    probe->response = NULL;
}

void probe_close(struct probe *probe)
{
    forget_response(probe);
    if (probe->session)
        snmp_sess_close(probe->session);
    buf_free(&probe->keys.auth);
    buf_free(&probe->keys.priv);
}

const netsnmp_variable_list *probe_ask(struct probe *probe, int command, const struct name *name)
{
    netsnmp_pdu *request;

    forget_response(probe);
    if (!probe->doctor->can_ask)
        return NULL;
    request = snmp_pdu_create(command);
    snmp_add_null_var(request, name->subs, name->length);
    if (snmp_sess_synch_response(probe->session, request, &probe->response) != STAT_SUCCESS ||
        !probe->response->variables || probe->response->errstat == SNMP_ERR_AUTHORIZATIONERROR) {
        probe->doctor->can_ask = false;
        return NULL;
    }
    if (probe->response->errstat != SNMP_ERR_NOERROR)
        probe->response->variables->type = SNMP_NOSUCHOBJECT;
    return probe->response->variables;
}

bool probe_sees(struct probe *probe, int command, const struct name *name)
{
    const netsnmp_variable_list *answer = probe_ask(probe, command, name);

    return answer && answer->type != SNMP_NOSUCHOBJECT && answer->type != SNMP_ENDOFMIBVIEW &&
           netsnmp_oid_is_subtree(name->subs, name->length, answer->name, answer->name_length) == 0;
}

bool answer_is_text(const netsnmp_variable_list *answer, const char *text)
{
    return answer->type == ASN_OCTET_STR &&
           (answer->val_len == strlen(text) || answer->val_len == text_prefix(text, MAX_ALIAS)) &&
           memcmp(answer->val.string, text, answer->val_len) == 0;
}
