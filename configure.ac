AC_PREREQ([2.70])
AC_INIT([ifyang], [0.6.0])
AC_CONFIG_SRCDIR([src/daemon/main.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
AC_PROG_RANLIB
AC_PROG_SED
m4_ifndef([PKG_PROG_PKG_CONFIG], [m4_fatal([install pkg-config and run autoreconf again])])
PKG_PROG_PKG_CONFIG
AS_IF([test -z "$PKG_CONFIG"], [IFYANG_MISSING([pkg-config], [pkg-config])])

IFYANG_REQUIRE([YANG], [libyang], [libyang2-dev, or libyang-dev from Debian 13 on])
PKG_CHECK_EXISTS([libyang >= 2.0.7], [], [AC_MSG_ERROR(
    [libyang `$PKG_CONFIG --modversion libyang` is too old: version 1 has another interface, and
2.0.7 is the oldest that is known to compile our modules])])
IFYANG_REQUIRE([NL], [libnl-3.0 >= 3.4], [libnl-3-dev])
IFYANG_REQUIRE([ROUTE], [libnl-route-3.0 >= 3.4], [libnl-route-3-dev])
IFYANG_REQUIRE([GENL], [libnl-genl-3.0], [libnl-genl-3-dev])
PKG_CHECK_MODULES([SNMP], [netsnmp >= 5.9], [], [IFYANG_MISSING(
    [Net-SNMP 5.9 or later (the module for snmpd relies on its internals)], [libsnmp-dev])])
IFYANG_REQUIRE([JANSSON], [jansson >= 2.13], [libjansson-dev])
IFYANG_REQUIRE([EXPAT], [expat], [libexpat1-dev])
IFYANG_REQUIRE([CAP], [libcap >= 2.30], [libcap-dev])
AC_CHECK_DECL([IFLA_PARENT_DEV_BUS_NAME], [], [AC_MSG_ERROR(
    [the kernel's headers are missing or older than Linux 5.14, and so lack netlink attributes that
ifyangd reads; on Debian, install linux-libc-dev])], [#include <linux/if_link.h>])
AC_CHECK_HEADER([bsd/sys/tree.h], [], [IFYANG_MISSING([the BSD tree macros], [libbsd-dev])])
AC_CHECK_HEADER([ev.h], [], [IFYANG_MISSING([libev], [libev-dev])])
AC_CHECK_LIB([ev], [ev_run], [AC_SUBST([EV_LIBS], [-lev])], [IFYANG_MISSING([libev], [libev-dev])])

dnl Not `pkg-config netsnmp-agent`, which also links all of snmpd's MIB modules.
AC_SUBST([AGENT_LIBS], ["-lnetsnmpagent $SNMP_LIBS"])
dnl They export these without a header: the AgentX codec, and two variables that src/dlmod reads.
m4_foreach_w([symbol], [agentx_parse agentx_realloc_build Sessions netsnmp_processing_set],
    [AC_CHECK_LIB([netsnmpagent], symbol, [:],
        [IFYANG_MISSING([Net-SNMP's libraries with ]symbol, [libsnmp-dev])], [$SNMP_LIBS])
])
AC_SEARCH_LIBS([dlsym], [dl])

dnl For src/yang/compat.h.
AC_CHECK_LIB([yang], [lyd_find_xpath3], [FEATURES="$FEATURES -DHAVE_LYD_FIND_XPATH3"], [], [$YANG_LIBS])
AC_CHECK_LIB([yang], [ly_yang_module_dir], [FEATURES="$FEATURES -DHAVE_LY_YANG_MODULE_DIR"], [],
    [$YANG_LIBS])

dnl An expat that has this one deprecates its predecessor.
AC_CHECK_LIB([expat], [XML_GetCurrentLineNumber64], [FEATURES="$FEATURES -DHAVE_EXPAT_LINE_64"], [],
    [$EXPAT_LIBS])

AC_ARG_WITH([netconf], [AS_HELP_STRING([--with-netconf], [ignored: NETCONF is always built])])
IFYANG_OPTIONAL([cmocka], [CMOCKA], [cmocka], [libcmocka-dev], [the unit tests])
AC_SUBST([FEATURES])

IFYANG_FIND_YANG_MODULES

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
WARNINGS="-Wall -Wextra -Wno-unused-parameter -Wshadow -Wstrict-prototypes -Wmissing-prototypes"
WARNINGS="$WARNINGS -Wformat -Wformat-security -Wvla"
AS_IF([test "$enable_werror" = yes], [WARNINGS="$WARNINGS -Werror"])
AC_SUBST([WARNINGS])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT

AC_MSG_NOTICE([unit tests: $with_cmocka])
