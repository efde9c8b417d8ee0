/*
 * What others may have set on a link, and the kernel forgets when the link is deleted or leaves its
 * master: a bridge's or bond's options, a port's options, VLANs and static forwarding entries.
 */
#ifndef IFYANG_KERNEL_OPTIONS_H
#define IFYANG_KERNEL_OPTIONS_H

#include "kernel/kernel.h"
#include "util/notes.h"

/* In a form that only the next two read. */
void kernel_save_options(struct kernel *kernel, const struct link_info *link, struct buf *saved);

/* Each sets what differs from `saved`, and notes as a loss whatever still differs after that. */

/* For a link that was just made in the place of the saved one. */
void kernel_restore_options(struct kernel *kernel, const struct link_info *link,
                            const struct buf *saved, struct notes *notes);

/* For a link that has just joined a master, if that is of the kind that it had. */
void kernel_restore_port(struct kernel *kernel, const struct link_info *link,
                         const struct buf *saved, struct notes *notes);

#endif
