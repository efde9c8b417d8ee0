# shellcheck shell=bash
# What the scripts in this folder share. check-install runs each in one boot of the same system.
set -Eeuo pipefail
grep -qw ifyang.testvm /proc/cmdline
trap 'echo "failed at ${BASH_SOURCE[0]##*/}:$LINENO, from ${BASH_LINENO[*]}: $BASH_COMMAND"
    ip address; ip route; ifyangctl status
    journalctl --no-pager -b -n 50 -o short-monotonic -u "ifyangd*" -u snmpd -u networking -u "ifup@*" \
        -u NetworkManager -u systemd-networkd' ERR
export DEBIAN_FRONTEND=noninteractive

if_type=1.3.6.1.2.1.2.2.1.3
if_alias=1.3.6.1.2.1.31.1.1.1.18

wait_until() {
    local deadline=$((SECONDS + 120))
    until "$@" >/dev/null 2>&1; do
        ((SECONDS < deadline)) || return
        sleep 0.2
    done
}

fails() {
    ! "$@"
}

has() {
    [[ $("${@:2}") == *"$1"* ]]
}

property() {
    systemctl show --value -p "$2" "$1"
}

# Each use of systemctl would count against the unit's limit of five starts in ten seconds.
restart() {
    systemctl reset-failed
    systemctl restart "$@"
}

index_of() {
    cat "/sys/class/net/$1/ifindex"
}

# A link's ifType and ifAlias, on one line.
read_link() {
    local index
    index=$(index_of "$1") &&
        snmpget -v2c -c secret -t "${2:-20}" -r 0 -Oqv 127.0.0.1 "$if_type.$index" "$if_alias.$index" |
        paste -s -d ' '
}

connected() {
    wait_until has 'connected at' ifyangctl status
}

pages() {
    ifyangctl status --json | sed -n 's/.*"accelerator-pages": \([0-9]*\).*/\1/p'
}

is_accelerated() {
    local before
    before=$(pages)
    read_link lo >/dev/null
    (($(pages) > before))
}

poll() {
    local answer
    while true; do
        answer=$(read_link "$1" 1 2>/dev/null) || continue
        echo "$answer"
    done >>/run/answers
}

start_polling() {
    : >/run/answers
    poll "$1" &
    poller=$!
    wait_until test -s /run/answers
}

stop_polling() {
    kill "$poller"
    wait "$poller" || true
}

has_more_answers() {
    (($(wc -l </run/answers) > $1 + 1))
}

# Waits for the poller to be answered again, and checks all that it has ever been told.
saw_only() {
    wait_until has_more_answers "$(wc -l </run/answers)"
    sort -u /run/answers | diff <(printf '%s\n' "$@" | sort) -
}

# drop_in NAME LINE...
drop_in() {
    mkdir -p /etc/systemd/system/ifyangd.service.d
    printf '%s\n' '[Service]' "${@:2}" >"/etc/systemd/system/ifyangd.service.d/$1.conf"
    systemctl daemon-reload
}

# In the next boot, ifyangd's start lasts until let_ifyangd_start.
hold_ifyangd() {
    drop_in slow TimeoutStartSec=infinity \
        'ExecStartPre=/bin/sh -c "until [ -e /run/let-ifyangd-start ]; do sleep 0.5; done"'
}

ifyangd_is_held() {
    [[ $(property ifyangd SubState) == start-pre ]]
}

let_ifyangd_start() {
    wait_until ifyangd_is_held
    touch /run/let-ifyangd-start
}

remove_drop_ins() {
    rm -r /etc/systemd/system/ifyangd.service.d
    systemctl daemon-reload
}

booted_cleanly() {
    wait_until fails has starting systemctl is-system-running
    systemctl --failed --no-legend | diff /dev/null -
    fails has 'ordering cycle' journalctl -b
}
