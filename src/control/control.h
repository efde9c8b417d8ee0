/* The control socket. Anyone may read; changes need root, our own user or the configured group. */
#ifndef IFYANG_CONTROL_CONTROL_H
#define IFYANG_CONTROL_CONTROL_H

#include "snmp/snmp.h"
#include "txn/txn.h"

#define NO_GROUP ((gid_t)UINT32_MAX)

struct control;

/* Takes the socket, unless another daemon has it. Callers wait until control_start. */
struct control *control_open(struct ev_loop *loop, const char *path, struct error *error);
void control_start(struct control *control, struct txn *txn, struct snmp *snmp);
void control_close(struct control *control);

/* At start, and whenever the settings have changed. */
void control_configure(struct control *control, gid_t group);

#endif
