dnl IFYANG_MISSING(WHAT, DEBIAN-PACKAGE)
AC_DEFUN([IFYANG_MISSING], [AC_MSG_ERROR([missing $1; on Debian, install $2])])

dnl IFYANG_REQUIRE(PREFIX, PKG-CONFIG-MODULES, DEBIAN-PACKAGE)
AC_DEFUN([IFYANG_REQUIRE], [PKG_CHECK_MODULES([$1], [$2], [], [IFYANG_MISSING([$2], [$3])])])

dnl IFYANG_OPTIONAL(OPTION, PREFIX, PKG-CONFIG-MODULES, DEBIAN-PACKAGE, WHAT)
dnl Leaves with_OPTION as yes or no, and sets the conditional WITH_PREFIX.
AC_DEFUN([IFYANG_OPTIONAL], [
AC_ARG_WITH([$1], [AS_HELP_STRING([--with-$1], [build $5 (default: if possible)])])
AS_IF([test "$with_$1" != no], [
    PKG_CHECK_MODULES([$2], [$3], [with_$1=yes], [
        AS_IF([test "$with_$1" = yes], [IFYANG_MISSING([$3], [$4])])
        AC_MSG_NOTICE([leaving out $5, for want of $3; on Debian, install $4])
        with_$1=no])])
AM_CONDITIONAL([WITH_$2], [test "$with_$1" = yes])
])

dnl Sets YANG_MODULE_DIRS to the folders that hold the standard modules.
AC_DEFUN([IFYANG_FIND_YANG_MODULES], [
AC_ARG_WITH([yang-modules],
    [AS_HELP_STRING([--with-yang-modules=DIR@<:@:DIR@:>@], [where the IETF and IANA modules are])],
    [yang_candidates=`echo "$withval" | tr : ' '`],
    [yang_candidates="/usr/share/yuma/nmda-modules/ietf /usr/share/yuma/modules/ietf
                      /usr/share/yang/modules /usr/local/share/yang/modules"])
yang_wanted="ietf-interfaces@2018-02-20 ietf-ip@2018-02-22 iana-if-type ietf-origin ietf-netconf
    ietf-netconf-nmda ietf-netconf-monitoring ietf-netconf-with-defaults ietf-netconf-notifications"

YANG_MODULE_DIRS=
for module in $yang_wanted; do
    AC_MSG_CHECKING([for the YANG module $module])
    found=
    for dir in $yang_candidates; do
        found=`find -L "$dir" -name "$module.yang" -o -name "$module@*.yang" 2>/dev/null | sed 1q`
        AS_IF([test -z "$found" && test "${module%@*}" != "$module"],
            [found=`find -L "$dir" -name "${module%@*}.yang" \
                -exec grep -l "revision \"*${module##*@}" {} + 2>/dev/null | sed 1q`])
        test -n "$found" && break
    done
    AC_MSG_RESULT([${found:-no}])
    AS_IF([test -z "$found"], [IFYANG_MISSING([the YANG module $module],
        [libyuma-base, or name its folder with --with-yang-modules])])
    dir=`cd "$dir" && pwd`
    AS_CASE([":$YANG_MODULE_DIRS:"], [*":$dir:"*], [],
        [YANG_MODULE_DIRS="${YANG_MODULE_DIRS:+$YANG_MODULE_DIRS:}$dir"])
done
AC_SUBST([YANG_MODULE_DIRS])
])
