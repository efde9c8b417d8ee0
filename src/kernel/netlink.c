#include "kernel/netlink.h"

#include <errno.h>
#include <stdint.h>
#include <string.h>

#include "util/alloc.h"

/* Holds any one link, whose alternative names the kernel limits to 64 KiB. */
#define DATAGRAM_SIZE 98304

struct call {
    netlink_handler *handler;
    void *context;
    char *reason;
    uint32_t sequence;
    bool single; /* the first reply is all that will come */
    bool done;
    int result;
};

/* Each is an improvement that old kernels lack. */
static void enable_option(struct nl_sock *socket, int option)
{
    int on = 1;

    setsockopt(nl_socket_get_fd(socket), SOL_NETLINK, option, &on, sizeof on);
}

struct nl_sock *netlink_open(int protocol, struct error *error)
{
    struct nl_sock *socket = allocated(nl_socket_alloc());
    int result = nl_connect(socket, protocol);

    if (result < 0) {
        if (error)
            error_format(error, ERROR_OPERATION_FAILED, "cannot open a netlink socket: %s",
                         nl_geterror(result));
        nl_socket_free(socket);
        return NULL;
    }
    nl_socket_disable_auto_ack(socket);
    nl_socket_disable_msg_peek(socket);
    nl_socket_set_msg_buf_size(socket, DATAGRAM_SIZE);
    enable_option(socket, NETLINK_EXT_ACK);
    enable_option(socket, NETLINK_CAP_ACK);
    enable_option(socket, NETLINK_GET_STRICT_CHK);
    return socket;
}

bool netlink_subscribe(struct nl_sock *socket, int group, int buffer_size)
{
    int fd = nl_socket_get_fd(socket);

    /* Without CAP_NET_ADMIN the size stops at net.core.rmem_max. */
    if (setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &buffer_size, sizeof buffer_size) < 0)
        setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &buffer_size, sizeof buffer_size);
    return nl_socket_add_membership(socket, group) == 0 && nl_socket_set_nonblocking(socket) == 0;
}

struct nl_msg *netlink_request(int type, int flags, const void *header, size_t size)
{
    struct nl_msg *request = allocated(nlmsg_alloc_simple(type, flags));

    nlmsg_append(request, (void *)header, size, NLMSG_ALIGNTO);
    return request;
}

int netlink_receive(struct nl_sock *socket, netlink_handler *handler, void *context)
{
    struct sockaddr_nl sender = { 0 };
    unsigned char *data = NULL;
    int length = nl_recv(socket, &sender, &data, NULL);

    if (length < 0) /* libnl reports ENOBUFS as NLE_NOMEM */
        return length == -NLE_AGAIN ? -EAGAIN : -ENOBUFS;
    /* Any process with CAP_NET_ADMIN can send to us; only the kernel has port 0. */
    if (sender.nl_pid == 0) {
        for (struct nlmsghdr *message = (void *)data; nlmsg_ok(message, length);
             message = nlmsg_next(message, &length))
            handler(message, context);
    }
    free(data);
    return 0;
}

static void take_ack(struct call *call, struct nlmsghdr *message)
{
    struct nlattr *text = NULL;
    int code = 0;

    if (nlmsg_datalen(message) >= (int)sizeof code)
        memcpy(&code, nlmsg_data(message), sizeof code);
    if (code < 0)
        call->result = code;
    call->done = true;

    if (message->nlmsg_type == NLMSG_ERROR && (message->nlmsg_flags & NLM_F_ACK_TLVS))
        text = nlmsg_find_attr(message, sizeof(struct nlmsgerr), NLMSGERR_ATTR_MSG);
    if (text && call->reason)
        nla_strlcpy(call->reason, text, NETLINK_REASON_SIZE);
}

static void take_reply(struct nlmsghdr *message, void *context)
{
    struct call *call = context;

    if (message->nlmsg_seq != call->sequence)
        return;
    if (message->nlmsg_flags & NLM_F_DUMP_INTR)
        call->result = -EINTR;
    if (message->nlmsg_type == NLMSG_ERROR || message->nlmsg_type == NLMSG_DONE) {
        take_ack(call, message);
        return;
    }
    if (call->handler)
        call->handler(message, call->context);
    call->done = call->single;
}

int netlink_call(struct nl_sock *socket, struct nl_msg *request, netlink_handler *handler,
                 void *context, char reason[NETLINK_REASON_SIZE])
{
    struct call call = { .handler = handler, .context = context, .reason = reason };
    int sent = nl_send_auto(socket, request);
    int flags = nlmsg_hdr(request)->nlmsg_flags;
    bool dumps = (flags & NLM_F_DUMP) == NLM_F_DUMP;
    int result = 0;

    call.sequence = nlmsg_hdr(request)->nlmsg_seq;
    call.single = !(flags & NLM_F_ACK) && !dumps;
    nlmsg_free(request);
    if (reason)
        reason[0] = '\0';
    if (sent < 0)
        return -EIO;
    /* A dump's datagrams are as large as the kernel's estimate of the largest link, so look first.
     */
    if (dumps)
        nl_socket_enable_msg_peek(socket);
    while (!call.done && result == 0)
        result = netlink_receive(socket, take_reply, &call);
    nl_socket_disable_msg_peek(socket);
    return result < 0 ? result : call.result;
}
