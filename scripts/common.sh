# shellcheck shell=bash
# What scripts/run and scripts/test share: getting packages, and building.

top=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
tools=$top/build/tools
PATH=$PATH:/usr/sbin:/sbin:$tools/usr/sbin:$tools/usr/bin:$tools/sbin:$tools/bin

say() {
    printf '\n== %s\n' "$*" >&2
}

die() {
    printf '%s: %s\n' "${0##*/}" "$*" >&2
    exit 1
}

is_installed() {
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed ]]
}

as_root() {
    if ((EUID == 0)); then
        "$@"
    else
        command -v sudo >/dev/null || die "run this as root first: $*"
        sudo "$@"
    fi
}

update_package_lists() {
    [[ ${lists_updated-} ]] || as_root apt-get update -qq
    lists_updated=1
}

# Of "a|b", the first that is installed, or else the first that apt can install.
choose_package() {
    local package
    for package in ${1//|/ }; do
        is_installed "$package" && echo "$package" && return
    done
    for package in ${1//|/ }; do
        [[ $(apt-cache policy "$package") == *Candidate:\ [0-9]* ]] && break
    done
    echo "$package"
}

install_packages() {
    local package missing=()
    command -v apt-get >/dev/null || return 0
    for package in "$@"; do
        is_installed "$(choose_package "$package")" && continue
        update_package_lists
        missing+=("$(choose_package "$package")")
    done
    ((${#missing[@]})) || return 0
    say "Installing ${missing[*]}"
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# unpack_package PACKAGE FOLDER
unpack_package() {
    local scratch
    scratch=$(mktemp -d)
    if ! (cd "$scratch" && apt-get download -qq "$1" 2>/dev/null); then
        update_package_lists
        (cd "$scratch" && apt-get download -qq "$1")
    fi
    mkdir -p "$2"
    dpkg -x "$scratch"/*.deb "$2"
    rm -r "$scratch"
}

# Takes PACKAGE:PROGRAM pairs. Installing a server's package would also start it for the whole
# system, so one that is missing is only unpacked under build/, with its libraries installed.
provide_servers() {
    local pair needed
    for pair in "$@"; do
        command -v "${pair#*:}" >/dev/null && continue
        command -v apt-get >/dev/null || die "install ${pair#*:} first"
        say "Unpacking ${pair%:*} into build/tools"
        mapfile -t needed < <(apt-cache depends "${pair%:*}" |
            sed -n 's/^  \(Pre\)\?Depends: \(lib.*\)/\2/p')
        install_packages "${needed[@]}"
        unpack_package "${pair%:*}" "$tools"
    done
}

libraries=(libsnmp-dev "libyang2-dev|libyang-dev" libyuma-base libnl-3-dev
    libnl-genl-3-dev libnl-route-3-dev libev-dev libjansson-dev libexpat1-dev libcap-dev
    libbsd-dev)

# Without apt, we can only say what is needed.
check_basics() {
    local name missing=()
    for name in cc make autoreconf automake pkg-config snmpd snmptrapd snmpwalk ip ss unshare nsenter; do
        command -v "$name" >/dev/null || missing+=("$name")
    done
    for name in netsnmp libyang libnl-3.0 libnl-route-3.0 libnl-genl-3.0 jansson expat libcap libbsd; do
        pkg-config --exists "$name" 2>/dev/null || missing+=("$name")
    done
    cc -E -include ev.h - </dev/null >/dev/null 2>&1 || missing+=(libev)
    ((${#missing[@]} == 0)) || die "this system has no apt-get, so please install these yourself, \
the libraries with their headers: ${missing[*]}. docs/install.md has the list, and the YANG modules."
}

provide_basics() {
    command -v apt-get >/dev/null || check_basics
    install_packages gcc libc6-dev make autoconf automake pkgconf "${libraries[@]}" \
        libcmocka-dev snmp iproute2
    provide_servers snmpd:snmpd snmptrapd:snmptrapd
}

# bootstrap SUITE FOLDER [DEBOOTSTRAP-OPTION]...: a Debian root, from the mirror that this system uses.
bootstrap() {
    local mirror file
    ((EUID == 0)) || die "this stage runs debootstrap, which needs root"
    install_packages debootstrap
    update_package_lists
    # shellcheck disable=SC2016 # apt expands this
    mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
    say "Making a Debian $1 root"
    unshare --mount debootstrap --variant=minbase "${@:3}" "$1" "$2" "$mirror" >"$2.log" ||
        die "$(tail "$2.log")"
    for file in /etc/apt/apt.conf.d/*; do # a package's own would make dpkg ask
        dpkg -S "$file" >/dev/null 2>&1 || cp "$file" "$2/etc/apt/apt.conf.d/"
    done
    cp /etc/hosts "$2/etc/"
}

# build NAME [CONFIGURE-ARGUMENT]...: builds in build/NAME.
build() {
    local folder=$top/build/$1
    shift
    [[ -x $top/configure ]] || (cd "$top" && autoreconf --install 2>&1 | sed '/: installing /d')
    mkdir -p "$folder"
    [[ -f $folder/Makefile ]] || (cd "$folder" && "$top/configure" --quiet \
        ${YANG_MODULES:+"--with-yang-modules=$YANG_MODULES"} "$@")
    make -C "$folder" -s -j"$(nproc)" V=0 >/dev/null
}
