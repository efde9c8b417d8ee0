/* Text for people: colour, columns and units. Users' text is always escaped on its way in. */
#ifndef IFYANG_SCREEN_SCREEN_H
#define IFYANG_SCREEN_SCREEN_H

#include <jansson.h>
#include <stdbool.h>

#include "util/buf.h"

enum style { PLAIN, BOLD, DIM, GREEN, YELLOW, RED };

struct screen {
    struct buf text;
    bool colour;
    size_t columns, lines; /* of the terminal; 0 if it is none */
};

#define QUANTITY_SIZE 96
#define NUMBER "%" JSON_INTEGER_FORMAT

/* Colour is for a terminal, and not if NO_COLOR is set. */
struct screen screen_for_stdout(void);

/* Writes the text out, and frees it. */
void screen_flush(struct screen *screen);

void screen_put(struct screen *screen, enum style style, const char *text);

/* The same, cut short with an ellipsis if it would take more than `width` columns. */
void screen_put_within(struct screen *screen, const char *text, size_t width);

/* For scripts. Takes over `value`. */
void screen_put_json(struct screen *screen, json_t *value);

/* Starts a line of a detail view, and returns the text to go on with. */
struct buf *screen_label(struct screen *screen, const char *name);

/* A whole such line; nothing if the text is empty. */
void screen_line(struct screen *screen, const char *name, const char *text);

/* The columns that screen_put takes for this text. */
size_t screen_width(const char *text);

/* A link that is meant to be up and is not stands out; one that is shut does not. */
enum style status_style(const char *admin_status, const char *oper_status);

/* "2.5 Gb/s", "1.2 MiB", "30.5k", and a date-and-time in the local zone. Each returns `text`. */
const char *format_speed(json_int_t bits, char text[QUANTITY_SIZE]);
const char *format_octets(json_int_t octets, char text[QUANTITY_SIZE]);
const char *format_rate(double rate, char text[QUANTITY_SIZE]);
const char *format_time(const char *utc, char text[QUANTITY_SIZE]);

/* A member of a JSON object; "" or 0 if it is missing. */
const char *member_text(const json_t *object, const char *key);
json_int_t member_number(const json_t *object, const char *key);

/* For a member that is a boolean; "" if it is missing. */
const char *yes_or_no(const json_t *object, const char *key, const char *yes, const char *no);

/* A link's oper-status, in its style. */
void screen_put_status(struct screen *screen, const json_t *link);

/* Whether the link is an LACP member outside its aggregate. */
bool member_is_left_out(const json_t *link);

#endif
