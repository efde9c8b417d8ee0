/* What the XML and JSON readers call as they meet each node. It builds the edit along the schema.
 */
#ifndef IFYANG_YANG_READER_H
#define IFYANG_YANG_READER_H

#include "yang/edit.h"
#include "yang/value.h"

/* Set the first four and zero the rest. */
struct reader {
    struct edit *edit;
    struct error *error;
    unsigned within; /* as for document_read */
    unsigned line;

    const struct lysc_node *node; /* the one that we are in, or NULL */
    bool seen_root;
    bool awaits_data; /* what was read so far must not pass for an empty configuration */
    unsigned wrappers;
    size_t entries;

    /* The nodes of the interface that is being read, since a list's keys may come last. */
    struct draft *drafts;
    size_t count, open;
};

void reader_clear(struct reader *reader);

/* Whether an element or member only wraps the data, as in a NETCONF reply. `qualifier` is the
 * namespace or module name that it was given, or "". */
bool reader_is_wrapper(const struct reader *reader, const char *qualifier, const char *name);
bool reader_enter_wrapper(struct reader *reader, const char *name);

/* The child that a name stands for, or NULL. `module` is NULL if it has none that we know, and
 * `qualifier` is then the namespace or module name that it was given, or "". */
const struct lysc_node *reader_find(struct reader *reader, const struct lys_module *module,
                                    const char *qualifier, const char *name);

/* Each entry of a list or leaf-list is entered by itself. `op` is NULL to inherit the operation. */
bool reader_enter(struct reader *reader, const struct lysc_node *node, const enum edit_op *op);

/* `value` is NULL unless the node is a leaf or in a leaf-list. */
bool reader_leave(struct reader *reader, const char *value);

/* Gives the error that was just set the present line and node. */
bool reader_fail(struct reader *reader);
#define reader_refuse(reader, ...) (error_format((reader)->error, __VA_ARGS__), reader_fail(reader))

/* Names the child, and its attribute unless that is NULL, which a failure was about. */
bool reader_locate_error(struct reader *reader, const char *element, const char *attribute);

/* `text` is checked UTF-8 that starts with its first token, on reader->line. */
bool read_xml(struct reader *reader, const char *text, size_t length);
bool read_json(struct reader *reader, const char *text, size_t length);

#endif
