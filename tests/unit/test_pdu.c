/* Net-SNMP's codec has no header, so these pin our two prototypes to the bytes of RFC 2741. */
#include "unit.h"

#include "agentx/pdu.h"

static const oid if_descr_3[] = { 1, 3, 6, 1, 2, 1, 2, 2, 1, 2, 3 };

/* With the flag for network byte order: session 7, transaction 8, packet 9. */
#define HEADER(type, size) 1, type, 0x10, 0, 0, 0, 0, 7, 0, 0, 0, 8, 0, 0, 0, 9, 0, 0, 0, size

/* Six sub-identifiers after the prefix 1.3.6.1.2 (section 5.1). */
#define NAME 6, 2, 0, 0, 0, 0, 0, 1, 0, 0, 0, 2, 0, 0, 0, 2, 0, 0, 0, 1, 0, 0, 0, 2, 0, 0, 0, 3

TEST(a_get_is_decoded)
{
    uint8_t bytes[] = { HEADER(AGENTX_GET, 32), NAME, 0, 0, 0, 0 };
    bool ok = false;
    netsnmp_pdu *pdu = pdu_decode(bytes, sizeof bytes, &ok);

    assert_true(ok);
    assert_int_equal(pdu_size(bytes), sizeof bytes);
    assert_int_equal(pdu->command, AGENTX_GET);
    assert_int_equal(pdu->sessid * 100 + pdu->transid * 10 + pdu->reqid, 789);
    assert_int_equal(pdu->variables->name_length, COUNT_OF(if_descr_3));
    assert_memory_equal(pdu->variables->name, if_descr_3, sizeof if_descr_3);
    assert_null(pdu->variables->next_variable);
    snmp_free_pdu(pdu);
}

TEST(a_response_is_encoded)
{
    /* clang-format off */
    static const uint8_t bytes[] = {
        HEADER(AGENTX_RESPONSE, 48),
        0, 0, 0, 0, 0, 0, 0, 0,          /* sysUpTime, error and index */
        0, 4, 0, 0, NAME,                /* an octet string */
        0, 0, 0, 3, 'b', 'r', '0', 0,
    };
    /* clang-format on */
    netsnmp_pdu *pdu = pdu_new(AGENTX_RESPONSE);
    struct buf out = { 0 };

    pdu->flags = 0x10;
    pdu->sessid = 7;
    pdu->transid = 8;
    pdu->reqid = 9;
    snmp_set_var_typed_value(pdu_add(pdu, if_descr_3, COUNT_OF(if_descr_3)), ASN_OCTET_STR, "br0",
                             3);
    assert_true(pdu_encode(pdu, &out));
    assert_int_equal(out.length, sizeof bytes);
    assert_memory_equal(out.data, bytes, sizeof bytes);
    buf_free(&out);
    snmp_free_pdu(pdu);
}

RUN_TESTS(CASE(a_get_is_decoded), CASE(a_response_is_encoded))
