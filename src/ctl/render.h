/* Turns the daemon's JSON into text for people. */
#ifndef IFYANG_CTL_RENDER_H
#define IFYANG_CTL_RENDER_H

#include "screen/screen.h"

typedef void render_fn(struct screen *screen, const json_t *value);

render_fn render_table, render_unapplied; /* table.c */
render_fn render_detail;                  /* detail.c */
render_fn render_status, render_event;    /* status.c */
render_fn render_bonding;                 /* bond.c */
render_fn render_ethernet;                /* ethernet.c */

#endif
