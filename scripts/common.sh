# shellcheck shell=bash
# What scripts/run and scripts/test share: getting packages, and building.

top=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
tools=$top/build/tools
PATH=$PATH:/usr/sbin:/sbin:$tools/usr/sbin:$tools/usr/bin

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

# Elsewhere than on Debian, configure names what is missing.
install_packages() {
    local package missing=()
    command -v apt-get >/dev/null || return 0
    for package in "$@"; do
        is_installed "$package" || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    say "Installing ${missing[*]}"
    update_package_lists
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
# system, so one that is missing is only unpacked under build/.
provide_servers() {
    local pair
    for pair in "$@"; do
        command -v "${pair#*:}" >/dev/null && continue
        command -v apt-get >/dev/null || die "install ${pair#*:} first"
        say "Unpacking ${pair%:*} into build/tools"
        unpack_package "${pair%:*}" "$tools"
    done
}

libraries=(libsnmp-dev libyang2-dev libyuma-base libnl-3-dev libnl-genl-3-dev
    libnl-route-3-dev libev-dev libjansson-dev libexpat1-dev libcap-dev libbsd-dev)

provide_basics() {
    install_packages gcc libc6-dev make autoconf automake pkg-config "${libraries[@]}" \
        libnetconf2-dev libssh-dev libcmocka-dev snmp iproute2
    provide_servers snmpd:snmpd snmptrapd:snmptrapd
}

# build NAME [CONFIGURE-ARGUMENT]...: builds in build/NAME.
build() {
    local folder=$top/build/$1
    shift
    [[ -x $top/configure ]] || (cd "$top" && autoreconf --install 2>&1 | sed '/: installing /d')
    mkdir -p "$folder"
    [[ -f $folder/Makefile ]] || (cd "$folder" && "$top/configure" --quiet "$@")
    make -C "$folder" -s -j"$(nproc)" V=0 >/dev/null
}
