/* The columns of IF-MIB that notifications, SETs and origins refer to. */
#ifndef IFYANG_MIB_IF_MIB_H
#define IFYANG_MIB_IF_MIB_H

#include "mib/mapping.h"

/* Each has a row for every column, in their order. */
extern const struct mapping if_table[], if_x_table[];

#define IF_INDEX (&if_table[1 - 1])
#define IF_DESCR (&if_table[2 - 1])
#define IF_ADMIN_STATUS (&if_table[7 - 1])
#define IF_OPER_STATUS (&if_table[8 - 1])
#define IF_NAME (&if_x_table[1 - 1])
#define IF_LINK_UP_DOWN_TRAP_ENABLE (&if_x_table[14 - 1])
#define IF_ALIAS (&if_x_table[18 - 1])

#endif
