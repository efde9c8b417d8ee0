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

dnl Sets STANDARD_MODULES to the files of the IETF's and IANA's modules, which are built into the
dnl programs. Older revisions are often installed too, and must not win.
AC_DEFUN([IFYANG_FIND_YANG_MODULES], [
AC_ARG_WITH([yang-modules],
    [AS_HELP_STRING([--with-yang-modules=DIR@<:@:DIR@:>@], [where the IETF and IANA modules are])],
    [yang_folders=`echo "$withval" | tr : ' '`],
    [yang_folders="/usr/share/yuma/nmda-modules/ietf /usr/share/yuma/modules/ietf
                   /usr/share/yang/modules /usr/local/share/yang/modules"])

STANDARD_MODULES=
yang_missing=
for wanted in ietf-interfaces@2018-02-20:8343 ietf-ip@2018-02-22:8344 iana-if-type@:7224 \
    ietf-origin@2018-02-14:8342 ietf-netconf@2011-06-01:6241 ietf-netconf-nmda@2019-01-07:8526 \
    ietf-netconf-monitoring@2010-10-04:6022 ietf-netconf-with-defaults@2011-06-01:6243 \
    ietf-netconf-notifications@2012-02-06:6470; do
    module=${wanted%@*}
    revision=${wanted%:*}
    revision=${revision@%:@*@}
    AC_MSG_CHECKING([for the YANG module $module])
    for folder in $yang_folders; do
        found=`find -L "$folder" \( -name "$module.yang" -o -name "$module@*.yang" \) \
            -exec grep -l "revision  *\"*$revision" {} + 2>/dev/null | sort | sed -n '$p'`
        test -n "$found" && break
    done
    AC_MSG_RESULT([${found:-no}])
    AS_CASE([$found],
        [""], [yang_missing="$yang_missing
    $module${revision:+@$revision}.yang, from RFC ${wanted@%:@*:}"],
        [/*], [STANDARD_MODULES="$STANDARD_MODULES $found"],
        [STANDARD_MODULES="$STANDARD_MODULES `pwd`/$found"])
done
AS_IF([test -n "$yang_missing"], [AC_MSG_ERROR([missing these YANG modules:$yang_missing
On Debian or Ubuntu, install libyuma-base. Elsewhere, download them from
https://www.iana.org/assignments/yang-parameters, and name their folder with
--with-yang-modules=DIR. Only the build reads them.])])
AC_SUBST([STANDARD_MODULES])
])
