# bash completion for ifyangctl
# shellcheck shell=bash

# Offers each argument that starts like the word being typed. Names may hold anything, so they never
# pass through compgen -W, which would expand them.
_ifyangctl_offer() {
    local word
    for word in "$@"; do
        [[ $word == "${COMP_WORDS[COMP_CWORD]}"* ]] && COMPREPLY+=("$(printf %q "$word")")
    done
}

_ifyangctl_names() {
    local names
    mapfile -t names < <("${COMP_WORDS[0]}" "$@" show --json 2>/dev/null |
        sed -n '/^ *"name": "/{s///;s/",$//;s/\\\(.\)/\1/g;p}')
    _ifyangctl_offer "${names[@]}"
}

_ifyangctl_value() {
    local leaf=$1
    shift
    case $leaf in
    enabled | create | forwarding) _ifyangctl_offer true false ;;
    link-up-down-trap-enable) _ifyangctl_offer enabled disabled ;;
    kind) _ifyangctl_offer vlan bond bridge macvlan dummy ;;
    parent | member | port) _ifyangctl_names "$@" ;;
    type)
        _ifyangctl_offer ethernetCsmacd l2vlan ieee8023adLag bridge tunnel propVirtual ppp \
            ieee80211 infiniband softwareLoopback other
        ;;
    bond-mode)
        _ifyangctl_offer balance-rr active-backup balance-xor broadcast 802.3ad balance-tlb \
            balance-alb
        ;;
    esac
}

_ifyangctl() {
    local previous=${COMP_WORDS[COMP_CWORD - 1]} socket=() at=1 words
    COMPREPLY=()
    while [[ ${COMP_WORDS[at]} =~ ^(-s|--socket|-n|--netns)$ ]]; do
        socket+=("${COMP_WORDS[@]:at:2}")
        at=$((at + 2))
    done
    local position=$((COMP_CWORD - at))

    case $position:${COMP_WORDS[at]}:$previous in
    -1:*:-n | -1:*:--netns)
        mapfile -t words < <(ls /run/netns 2>/dev/null)
        _ifyangctl_offer "${words[@]}"
        ;;
    -1:* | [1-9]:edit:* | [1-9]:replace:* | [1-9]:validate:* | 1:import-aliases:* | *:--snmpd-conf)
        compopt -o default 2>/dev/null
        ;;
    0:* | 1:help:*)
        _ifyangctl_offer show top status doctor monitor get set unset edit replace validate confirm \
            cancel import-aliases netconf help --netns --socket --help --version
        ;;
    *:--state) _ifyangctl_offer up down lower-layer-down dormant testing ;;
    *:--kind) _ifyangctl_offer ethernet vlan bond bridge macvlan dummy veth tap tun vxlan wireguard ;;
    *:doctor:*) _ifyangctl_offer --json --snmpd-conf ;;
    *:get:--datastore) _ifyangctl_offer running candidate intended operational ;;
    *:get:--format) _ifyangctl_offer json xml ;;
    *:get:*) _ifyangctl_offer --datastore --format --json --with-origin ;;
    *:monitor:*) _ifyangctl_offer --json ;;
    *:status:*) _ifyangctl_offer --json --check ;;
    *:show:* | *:top:*)
        _ifyangctl_offer --json --state --kind
        _ifyangctl_names "${socket[@]}"
        ;;
    1:set:* | 1:unset:*) _ifyangctl_names "${socket[@]}" ;;
    *[02468]:set:* | 2:unset:*)
        _ifyangctl_offer description type enabled link-up-down-trap-enable bandwidth kind create \
            parent vlan-id bond-mode member port address neighbor mtu forwarding
        ;;
    *:set:* | 3:unset:*) _ifyangctl_value "$previous" "${socket[@]}" ;;
    esac
}

complete -F _ifyangctl ifyangctl
