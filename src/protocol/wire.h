/*
 * Messages on the control socket. Programs use ifyangctl instead. Only what the accelerator uses
 * is kept from one release to the next.
 *
 *   message = length, then that many octets of fields
 *   field   = key, NUL, length, that many octets, NUL
 *
 * A length has four octets, the highest first. A key may repeat, and unknown keys are ignored.
 */
#ifndef IFYANG_PROTOCOL_WIRE_H
#define IFYANG_PROTOCOL_WIRE_H

#include <stdint.h>

#include "util/error.h"

/* Both point into the bytes that were parsed. */
struct message {
    const char *fields;
    size_t length;
    size_t size; /* with its own length field */
};

struct field {
    const char *key;
    const char *data;
    size_t length;
};

enum wire_status { WIRE_OK, WIRE_INCOMPLETE, WIRE_TOO_BIG, WIRE_MALFORMED };

/* A message is appended between wire_begin and wire_end, which takes what the former returned. */
size_t wire_begin(struct buf *out);
void wire_end(struct buf *out, size_t begun);

void wire_put(struct buf *out, const char *key, const void *data, size_t length);
void wire_put_text(struct buf *out, const char *key, const char *text); /* nothing for NULL */
void wire_put_number(struct buf *out, const char *key, uint64_t number);
void wire_put_flag(struct buf *out, const char *key, bool set);
void wire_put_error(struct buf *out, const struct error *error);

/* Looks at the first message in `data`. */
enum wire_status wire_parse(const char *data, size_t length, size_t limit, struct message *message);

/* The same without looking at the fields. wire_next stops at one that is malformed. */
enum wire_status wire_frame(const char *data, size_t length, size_t limit, struct message *message);

/* Steps to the next field; start with a zeroed one. */
bool wire_next(const struct message *message, struct field *field);

/* The first field with this key. Its data is NULL if there is none. */
struct field wire_get(const struct message *message, const char *key);

/* NULL if it is missing or holds a NUL. */
const char *wire_text(const struct message *message, const char *key);

/* 0 if it is missing or no number. */
uint32_t wire_number(const struct message *message, const char *key);

bool wire_flag(const struct message *message, const char *key);

/* Whether the message reports an error, which is then stored. */
bool wire_get_error(const struct message *message, struct error *error);

#endif
