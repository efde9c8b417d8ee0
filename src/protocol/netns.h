/*
 * An ifyangd for a namespace of `ip netns add` has "@NAME" in its paths, by which its clients find
 * it: /etc/ifyangd@NAME.conf, /var/lib/ifyang@NAME and /run/ifyang@NAME/control.sock.
 */
#ifndef IFYANG_PROTOCOL_NETNS_H
#define IFYANG_PROTOCOL_NETNS_H

#include <stdbool.h>

#define NETNS_FOLDER "/run/netns"

bool netns_name_is_valid(const char *name);

/* The caller frees these. The first takes NULL for the host's, and the last the host's socket. */
char *netns_settings_file(const char *name);
char *netns_state_dir(const char *name);
char *netns_socket(const char *socket, const char *name);

enum netns_relation { NETNS_UNKNOWN, NETNS_OURS, NETNS_OTHER };

/* Whether this process is in the namespace of that name. */
enum netns_relation netns_relation(const char *name);

/* The name of the one that it is in, which the caller frees; or NULL. */
char *netns_own_name(void);

#endif
