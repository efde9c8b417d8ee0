/* Values of the mapping table as SNMP varbinds. */
#include "mib/mib.h"
#include "util/text.h"

struct value mib_cell(const struct mib *mib, const struct mapping *column, const struct link *link)
{
    return column->in_mib ? column->in_mib(link, mib->compat) : column->get(link);
}

static void set_number(netsnmp_variable_list *variable, u_char type, uint64_t number)
{
    u_long low_half = (uint32_t)number;

    snmp_set_var_typed_value(variable, type, &low_half, sizeof low_half);
}

static void set_gauge(netsnmp_variable_list *variable, uint64_t number)
{
    set_number(variable, ASN_GAUGE, number > UINT32_MAX ? UINT32_MAX : number);
}

static void set_counter64(netsnmp_variable_list *variable, uint64_t number)
{
    struct counter64 halves = { .high = number >> 32, .low = (uint32_t)number };

    snmp_set_var_typed_value(variable, ASN_COUNTER64, &halves, sizeof halves);
}

/* BITS run from the top bit, and the kernel's from the lowest. */
static void set_bits(netsnmp_variable_list *variable, uint64_t octet)
{
    uint8_t reversed = 0;

    for (int bit = 0; bit < 8; bit++)
        reversed |= (octet >> bit & 1) << (7 - bit);
    snmp_set_var_typed_value(variable, ASN_OCTET_STR, &reversed, 1);
}

/* What happened before the master started reads as 0, as RFC 2863 asks. */
static uint64_t ticks(const struct mib *mib, instant when)
{
    return when != NEVER && when > mib->epoch ? (uint64_t)((when - mib->epoch) / CENTISECOND) : 0;
}

void mib_encode(const struct mib *mib, enum syntax syntax, struct value value,
                netsnmp_variable_list *variable)
{
    static const oid zero_dot_zero[] = { 0, 0 };
    const char *text = value.text ? value.text : "";

    switch (syntax) {
    case SYNTAX_STRING:
        snmp_set_var_typed_value(variable, ASN_OCTET_STR, text, text_prefix(text, IF_ALIAS_MAX));
        break;
    case SYNTAX_ADDRESS:
        snmp_set_var_typed_value(variable, ASN_OCTET_STR, text, value.number);
        break;
    case SYNTAX_COUNTER32:
        set_number(variable, ASN_COUNTER, value.number);
        break;
    case SYNTAX_COUNTER64:
        set_counter64(variable, value.number);
        break;
    case SYNTAX_GAUGE:
        set_gauge(variable, value.number);
        break;
    case SYNTAX_MEGAGAUGE:
        set_gauge(variable, value.number / 1000000 + (value.number % 1000000 >= 500000));
        break;
    case SYNTAX_INSTANT:
        set_number(variable, ASN_TIMETICKS, ticks(mib, (instant)value.number));
        break;
    case SYNTAX_LACP_STATE:
        set_bits(variable, value.number);
        break;
    case SYNTAX_NO_OID:
        snmp_set_var_typed_value(variable, ASN_OBJECT_ID, zero_dot_zero, sizeof zero_dot_zero);
        break;
    default:
        set_number(variable, ASN_INTEGER, value.number);
    }
}
