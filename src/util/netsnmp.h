/* Net-SNMP's headers, in the order that they need. */
#ifndef IFYANG_UTIL_NETSNMP_H
#define IFYANG_UTIL_NETSNMP_H

#include <net-snmp/net-snmp-config.h>

#include <net-snmp/net-snmp-includes.h>

#endif
