/* What options.c and bridging.c share. A saved link is a run of the kernel's own messages. */
#ifndef IFYANG_KERNEL_SAVED_H
#define IFYANG_KERNEL_SAVED_H

#include "kernel/options.h"
#include "kernel/private.h"

#define MESSAGE_FOREACH(message, saved, rest)                                                      \
    for (struct nlmsghdr * (message) = ((rest) = (int)(saved)->length, (void *)(saved)->data);     \
         nlmsg_ok(message, rest); (message) = nlmsg_next(message, &(rest)))

/* A netlink_handler for a struct buf. */
static inline void save_message(struct nlmsghdr *message, void *saved)
{
    buf_add(saved, message, NLMSG_ALIGN(message->nlmsg_len));
}

/* The VLANs and static forwarding entries of a bridge, or of a bridge's port. */
void bridging_save(struct kernel *kernel, const struct link_info *link, struct buf *saved);
void bridging_restore(struct kernel *kernel, const struct link_info *link, const struct buf *saved,
                      struct notes *notes);

#endif
