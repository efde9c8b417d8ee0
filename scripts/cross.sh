# shellcheck shell=bash
# Cross-builds against the packages of another Debian architecture, which are only unpacked.
# The caller has read common.sh, and has set `architecture`, `work` and `root`.
# shellcheck disable=SC2154

foreign_apt() {
    apt-get -qq -o "APT::Architecture=$architecture" -o "APT::Architectures=$architecture" \
        -o Debug::NoLocking=1 -o "Dir::State=$work/apt" -o "Dir::State::status=$work/apt/status" \
        -o "Dir::Cache=$work/apt" -o APT::Sandbox::User="$(id -un)" "$@"
}

# unpack_root PACKAGE...: those, and the libraries that ifyang needs.
unpack_root() {
    local package link
    say "Unpacking $architecture packages into build/$architecture"
    rm -rf "$work"
    mkdir -p "$work"/apt/{lists,archives}/partial "$root"/{dev,proc,run,sys,tmp}
    : >"$work/apt/status"
    foreign_apt update 2>/dev/null
    foreign_apt install --download-only --no-install-recommends -y "${libraries[@]%|*}" libc6-dev "$@"
    for package in "$work"/apt/archives/*.deb; do
        dpkg -x "$package" "$root"
    done
    # The cross linker would follow an absolute link out of the root.
    find "$root"/{usr/,}lib -type l -lname '/*' | while read -r link; do
        ln -sfnr "$root$(readlink "$link")" "$link"
    done
}

# cross_build HOST LIBRARY-FOLDER
cross_build() {
    export PKG_CONFIG_SYSROOT_DIR=$root
    export PKG_CONFIG_LIBDIR=$root/usr/lib/$2/pkgconfig:$root/usr/share/pkgconfig
    build "$architecture/objects" "--host=$1" --enable-werror PKG_CONFIG=pkg-config \
        "CC=$1-gcc --sysroot=$root" "LDFLAGS=-Wl,-rpath-link,$root/usr/lib/$2:$root/lib/$2"
}
