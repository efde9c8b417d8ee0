/* What the XML and JSON readers call as they meet each node. Failures carry `line`. */
#ifndef IFYANG_YANG_READER_H
#define IFYANG_YANG_READER_H

#include "yang/edit.h"
#include "yang/tree.h"

enum reader_level { AT_TOP, IN_CONTAINER, IN_ENTRY, IN_LEAF };

struct reader {
    const struct schema *schema;
    struct edit *edit;
    struct error *error;
    unsigned line;

    enum reader_level level;
    bool seen_container;
    bool in_empty_reply;          /* which must not pass for an empty configuration */
    const struct lysc_node *leaf; /* while IN_LEAF */
    enum edit_op leaf_op;
    unsigned leaf_line;
};

/* `module` is NULL if the node has none that we know. `op` is NULL to inherit the operation. */
bool reader_enter(struct reader *reader, const struct lys_module *module, const char *name,
                  const enum edit_op *op);
bool reader_value(struct reader *reader, const char *value);
bool reader_leave(struct reader *reader);

/* Whether an element or member of this name only wraps the data, as in a NETCONF reply. */
bool reader_take_wrapper(struct reader *reader, const char *name);

/* Gives the error that was just set the present line and node. */
bool reader_fail(struct reader *reader);
#define reader_refuse(reader, ...) (error_format((reader)->error, __VA_ARGS__), reader_fail(reader))

/* Names the element, and the attribute unless that is NULL, which a failure was about. */
bool reader_blame(struct reader *reader, const char *element, const char *attribute);

/* `text` is checked UTF-8 that starts with its first token, on reader->line. */
bool read_xml(struct reader *reader, const char *text, size_t length);
bool read_json(struct reader *reader, const char *text, size_t length);

#endif
