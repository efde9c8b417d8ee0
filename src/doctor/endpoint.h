/* An address at which snmpd listens, as in the section LISTENING ADDRESSES of snmpd(8). */
#ifndef IFYANG_DOCTOR_ENDPOINT_H
#define IFYANG_DOCTOR_ENDPOINT_H

#include <stdbool.h>
#include <stddef.h>

struct endpoint {
    int family;        /* AF_INET, AF_INET6 or AF_UNIX */
    bool is_outside;   /* so other hosts can reach it */
    char loopback[80]; /* how to reach it over loopback with plain UDP or TCP, or "" */
};

/* A zeroed one is empty. */
struct endpoints {
    struct endpoint *items;
    size_t count;
};

/* Adds those of a list that commas part. No name is looked up. */
void endpoints_add(struct endpoints *endpoints, const char *list);

/* The family may be AF_UNSPEC. */
bool endpoints_reach_outside(const struct endpoints *endpoints, int family);

#endif
