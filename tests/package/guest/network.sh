# shellcheck shell=bash
# For the boots beside a network manager. Two NICs share a hub: the host's, and that of its router.
# shellcheck source=tests/package/guest/common.sh
. "$(dirname "$0")/common.sh"

nic=ens8
router_nic=ens9
router=192.0.2.1
managers_address=192.0.2.10
our_address=192.0.2.20
our_neighbour=192.0.2.30

store_nic() {
    ifyangctl set $nic address $our_address/24 neighbor $our_neighbour=02:00:00:00:00:30 mtu 1400 \
        enabled true
}

# use_manager UNIT...: for the next boot. Each notes the links that it finds at its start.
use_manager() {
    local unit
    systemctl --quiet disable networking NetworkManager systemd-networkd
    rm -f /etc/network/interfaces /etc/NetworkManager/NetworkManager.conf /etc/systemd/network/*.network
    systemctl --quiet enable "$1"
    for unit in "$@"; do
        mkdir -p "/etc/systemd/system/$unit.service.d"
        printf '%s\n' '[Service]' 'ExecStartPre=+/bin/sh -c "ls /sys/class/net >/run/links-at-%p"' \
            >"/etc/systemd/system/$unit.service.d/note-links.conf"
    done
}

# The stanzas are read from standard input.
use_ifupdown() {
    use_manager networking ifup@
    cat >/etc/network/interfaces
}

# With may-fail, NetworkManager would call the link activated before it has a lease.
use_network_manager() {
    use_manager NetworkManager
    printf '%s\n' '[main]' 'no-auto-default=*' >/etc/NetworkManager/NetworkManager.conf
    install -m 600 /dev/stdin /etc/NetworkManager/system-connections/wired.nmconnection <<EOT
[connection]
id=wired
type=ethernet
interface-name=$nic
[ipv4]
method=auto
may-fail=false
[ipv6]
method=link-local
EOT
}

use_networkd() {
    use_manager systemd-networkd
    printf '%s\n' '[Match]' "Name=$nic" '[Network]' DHCP=ipv4 IPv6AcceptRA=no \
        >/etc/systemd/network/wired.network
}

# found_at_start UNIT LINK...
found_at_start() {
    local link
    for link in "${@:2}"; do
        grep -qxF "$link" "/run/links-at-$1"
    done
}

# No manager has a lease before this, so a script decides how late that comes.
start_router() {
    wait_until test -e /sys/class/net/$nic -a -e /sys/class/net/$router_nic
    ip netns add router
    ip link set dev $router_nic netns router
    ip -n router address add $router/24 dev $router_nic
    ip -n router link set dev $router_nic up
    ip -timestamp -oneline monitor address >>/run/addresses &
    ip -oneline address show dev $nic >>/run/addresses
    ip netns exec router dnsmasq --conf-file=/dev/null --port=0 --leasefile-ro --no-ping \
        --dhcp-authoritative --dhcp-range=$managers_address,$managers_address
}

has_managers_network() {
    has " $managers_address/24 " ip address show dev $nic &&
        has "default via $router dev $nic " ip route &&
        has " src $managers_address " ip route get $router &&
        has " src $managers_address " ip route get 203.0.113.1
}

has_ours() {
    has " $our_address/24 " ip address show dev $nic &&
        has ' mtu 1400 ' ip link show dev $nic &&
        has 'lladdr 02:00:00:00:00:30 PERMANENT' ip neighbour show $our_neighbour dev $nic
}

has_both() {
    has_managers_network && has_ours && has LOWER_UP ip link show dev $nic
}

manager_went_first() {
    has " $managers_address/24 " grep -m 1 " $nic  *inet " /run/addresses
}

# ours_are_back_after COMMAND...
ours_are_back_after() {
    ip address delete $our_address/24 dev $nic
    "$@" >/dev/null 2>&1
    wait_until has_both
}

network_manager_has_its_profile() {
    local state
    state=$(nmcli -g GENERAL.STATE,GENERAL.CONNECTION device show $nic)
    [[ $state == $'100 (connected)\nwired' ]] # and not "connected (externally)"
}

networkd_has_configured() {
    has 'routable (configured)' networkctl status --lines=0 $nic
}

# Setting the MTU costs this NIC its carrier for a moment, and networkd then takes its lease anew.
shares_the_nic() {
    wait_until has_both
    booted_cleanly
    wait_until has '"drifted": 0' ifyangctl status --json
    has '"unapplied": 0' ifyangctl status --json
    wait_until ifyangctl status --check
    wait_until has_both
}
