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

# These two use the caller's `daemon`: the options that say which one to ask.
_ifyangctl_names() {
    local names
    mapfile -t names < <("${COMP_WORDS[0]}" "${daemon[@]}" show --json 2>/dev/null |
        sed -n '/^ *"name": "/{s///;s/",$//;s/\\\(.\)/\1/g;p}')
    _ifyangctl_offer "${names[@]}"
}

_ifyangctl_leaf_value() {
    case $1 in
    enabled | create | forwarding) _ifyangctl_offer true false ;;
    link-up-down-trap-enable) _ifyangctl_offer enabled disabled ;;
    kind) _ifyangctl_offer vlan bond bridge macvlan dummy ;;
    parent | member | port) _ifyangctl_names ;;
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

_ifyangctl_option_value() {
    local words
    case $1 in
    -n | --netns)
        mapfile -t words < <(ls /run/netns 2>/dev/null)
        _ifyangctl_offer "${words[@]}"
        ;;
    -s | --socket | --snmpd-conf) compopt -o default 2>/dev/null ;;
    --state) _ifyangctl_offer up down lower-layer-down dormant testing ;;
    --kind) _ifyangctl_offer ethernet vlan bond bridge macvlan dummy veth tap tun vxlan wireguard ;;
    --master) _ifyangctl_names ;;
    --datastore) _ifyangctl_offer running candidate intended operational ;;
    --format) _ifyangctl_offer json xml ;;
    esac
}

# The commands and their options come from the program's own help, so none is ever missing here.
_ifyangctl_commands() {
    local words
    mapfile -t words < <("${COMP_WORDS[0]}" --help | sed -n 's/^  \([a-z][a-z-]*\) .*/\1/p')
    _ifyangctl_offer "${words[@]}"
}

_ifyangctl_options() {
    local words
    mapfile -t words < <("${COMP_WORDS[0]}" help "$@" 2>/dev/null | grep -oE -e '--[a-z][a-z-]*' |
        sort -u)
    ((${#@} == 0)) || words+=(--netns --socket --help)
    _ifyangctl_offer "${words[@]}"
}

_ifyangctl() {
    local valued='^(-[ns]|--(netns|socket|snmpd-conf|state|kind|master|datastore|format|confirm|interval))$'
    local at word daemon=() arguments=()
    COMPREPLY=()

    # `arguments` gets the command and the words after it, without the options.
    for ((at = 1; at < COMP_CWORD; at++)); do
        word=${COMP_WORDS[at]}
        if [[ $word =~ $valued ]]; then
            if ((++at == COMP_CWORD)); then
                _ifyangctl_option_value "$word"
                return
            fi
            [[ ! $word =~ ^(-[ns]|--netns|--socket)$ ]] || daemon+=("$word" "${COMP_WORDS[at]}")
        elif [[ $word != -?* ]]; then
            arguments+=("$word")
        fi
    done

    if [[ ${COMP_WORDS[COMP_CWORD]} == -* ]]; then
        _ifyangctl_options "${arguments[@]:0:1}"
        return
    fi
    case ${#arguments[@]}:${arguments[0]-} in
    0: | 1:help) _ifyangctl_commands ;;
    1:edit | 1:replace | 1:validate | 1:import-aliases) compopt -o default 2>/dev/null ;;
    *:show | *:top | *:monitor | 1:set | 1:unset) _ifyangctl_names ;;
    *[02468]:set | 2:unset)
        _ifyangctl_offer description type enabled link-up-down-trap-enable bandwidth kind create \
            parent vlan-id bond-mode member port address neighbor mtu forwarding
        ;;
    *:set | 3:unset) _ifyangctl_leaf_value "${arguments[-1]}" ;;
    esac
}

complete -F _ifyangctl ifyangctl
