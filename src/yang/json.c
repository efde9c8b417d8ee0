/* The JSON encoding (RFC 7951). We follow the brackets to keep lines; jansson reads the values. */
#include <ctype.h>
#include <jansson.h>
#include <string.h>

#include "util/alloc.h"
#include "util/text.h"
#include "yang/reader.h"

struct json {
    struct reader *reader;
    const char *at;
    const char *end;
};

/* `node` is the list or leaf-list that the item is in, or NULL for a member of an object. */
typedef bool item_fn(struct json *json, const struct lysc_node *node);

static void advance(struct json *json, size_t length)
{
    for (; length; length--)
        json->reader->line += *json->at++ == '\n';
}

static char peek(struct json *json)
{
    advance(json, strspn(json->at, " \t\n"));
    return *json->at;
}

static bool take(struct json *json, char token)
{
    if (peek(json) != token)
        return false;
    json->at++;
    return true;
}

static bool unexpected(struct json *json, const char *wanted)
{
    char found[24];

    text_copy(found, sizeof found, json->at);
    found[strcspn(found, "\n")] = '\0';
    if (found[0] == '/' || found[0] == '#')
        return reader_refuse(json->reader, ERROR_MALFORMED_MESSAGE, "JSON cannot have comments");
    return reader_refuse(json->reader, ERROR_MALFORMED_MESSAGE, "bad JSON: expected %s, found %s",
                         wanted, found[0] ? found : "the end of the file");
}

static json_t *read_value(struct json *json)
{
    json_error_t problem;
    json_t *value;

    peek(json);
    value = json_loadb(json->at, (size_t)(json->end - json->at),
                       JSON_DECODE_ANY | JSON_DISABLE_EOF_CHECK, &problem);
    if (value)
        advance(json, (size_t)problem.position);
    else
        reader_refuse(json->reader, ERROR_MALFORMED_MESSAGE, "bad JSON: %s", problem.text);
    return value;
}

/* `brackets` is "{}" or "[]". */
static bool read_sequence(struct json *json, const char *brackets, item_fn *read_item,
                          const struct lysc_node *node)
{
    bool is_object = brackets[0] == '{';

    if (!take(json, brackets[0]))
        return unexpected(json, is_object ? "\"{\"" : "\"[\"");
    if (take(json, brackets[1]))
        return true;
    do {
        if (peek(json) == brackets[1])
            return reader_refuse(json->reader, ERROR_MALFORMED_MESSAGE,
                                 "bad JSON: there is a comma before this \"%c\"", brackets[1]);
        if (!read_item(json, node))
            return false;
    } while (take(json, ','));
    return take(json, brackets[1]) ||
           unexpected(json, is_object ? "\",\" or \"}\"" : "\",\" or \"]\"");
}

static bool is_integer(LY_DATA_TYPE type)
{
    return (type >= LY_TYPE_UINT8 && type <= LY_TYPE_UINT64) ||
           (type >= LY_TYPE_INT8 && type <= LY_TYPE_INT64);
}

static bool take_scalar(struct reader *reader, const json_t *value)
{
    LY_DATA_TYPE type = schema_type(reader->node)->basetype;
    char digits[24];

    if (json_is_boolean(value) && type == LY_TYPE_UNION)
        return reader_leave(reader, json_is_true(value) ? "true" : "false");
    if (type == LY_TYPE_BOOL && !json_is_string(value))
        return reader_refuse(reader, ERROR_INVALID_VALUE, "expected true or false");
    /* RFC 7951 quotes 64-bit numbers and no others. People do either, and both are clear. */
    if (json_is_integer(value) && (is_integer(type) || type == LY_TYPE_UNION)) {
        snprintf(digits, sizeof digits, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
        return reader_leave(reader, digits);
    }
    if (json_is_string(value))
        return reader_leave(reader, json_string_value(value));
    return reader_refuse(reader, ERROR_INVALID_VALUE, "expected %s",
                         is_integer(type) ? "a whole number" : "a string in quotes");
}

/* The one value of the type `empty` is written [null]. */
static bool read_empty(struct json *json)
{
    json_t *value = read_value(json);
    bool ok = json_array_size(value) == 1 && json_is_null(json_array_get(value, 0));

    json_decref(value);
    return ok ? reader_leave(json->reader, "")
              : reader_refuse(json->reader, ERROR_INVALID_VALUE, "expected [null]");
}

/* Not through jansson, since a template writes False, which is not JSON. */
static bool read_boolean(struct json *json)
{
    char word[8];
    size_t length = 0;

    while (length < sizeof word - 1 && isalpha((unsigned char)*json->at))
        word[length++] = *json->at++;
    word[length] = '\0';
    return reader_leave(json->reader, word);
}

static bool read_scalar(struct json *json)
{
    json_t *value;
    bool ok;

    if (schema_type(json->reader->node)->basetype == LY_TYPE_EMPTY)
        return read_empty(json);
    if (peek(json) == '{' || peek(json) == '[')
        return reader_refuse(json->reader, ERROR_INVALID_VALUE, "expected a single value");
    if (schema_type(json->reader->node)->basetype == LY_TYPE_BOOL &&
        isalpha((unsigned char)peek(json)))
        return read_boolean(json);
    value = read_value(json);
    ok = value && take_scalar(json->reader, value);
    json_decref(value);
    return ok;
}

/* An origin says where a value came from, and asks for nothing. Anything else might. */
static bool read_annotation(struct json *json)
{
    json_t *value = read_value(json);
    const json_t *first = json_is_array(value) ? json_array_get(value, 0) : value;
    bool ok = json_object_size(first) == 1 && json_object_get(first, "ietf-origin:origin");

    json->reader->awaits_data |= !json->reader->seen_root;
    if (value && !ok)
        reader_refuse(json->reader, ERROR_UNKNOWN_ATTRIBUTE,
                      "the only annotation allowed in JSON is ietf-origin:origin");
    json_decref(value);
    return ok;
}

static item_fn read_member;

static bool read_instance(struct json *json, const struct lysc_node *node)
{
    if (!reader_enter(json->reader, node, NULL))
        return false;
    if (node->nodetype & LYD_NODE_TERM)
        return read_scalar(json);
    return read_sequence(json, "{}", read_member, NULL) && reader_leave(json->reader, NULL);
}

static bool read_node(struct json *json, const struct lys_module *module, const char *qualifier,
                      const char *name)
{
    struct reader *reader = json->reader;
    const struct lysc_node *node;

    if (reader_is_wrapper(reader, qualifier, name))
        return reader_enter_wrapper(reader, name) && read_sequence(json, "{}", read_member, NULL);
    node = reader_find(reader, module, qualifier, name);
    if (node && (node->nodetype & (LYS_LIST | LYS_LEAFLIST)))
        return read_sequence(json, "[]", read_instance, node);
    return node && read_instance(json, node);
}

static bool read_named(struct json *json, char *name)
{
    const struct reader *reader = json->reader;
    char *colon = strchr(name, ':');

    if (name[0] == '@')
        return read_annotation(json);
    if (!colon)
        return read_node(json, reader->node ? reader->node->module : NULL, "", name);
    *colon = '\0';
    return read_node(json, ly_ctx_get_module_implemented(reader->edit->schema->context, name), name,
                     colon + 1);
}

static bool read_member(struct json *json, const struct lysc_node *none)
{
    json_t *key;
    char *name;
    bool ok;

    if (peek(json) != '"')
        return unexpected(json, "a name in double quotes");
    key = read_value(json);
    if (!key)
        return false;
    name = xstrdup(json_string_value(key));
    json_decref(key);
    ok = (take(json, ':') || unexpected(json, "\":\"")) && read_named(json, name);
    free(name);
    return ok;
}

bool read_json(struct reader *reader, const char *text, size_t length)
{
    struct json json = { .reader = reader, .at = text, .end = text + length };

    return read_sequence(&json, "{}", read_member, NULL) &&
           (!peek(&json) || unexpected(&json, "the end of the file"));
}
