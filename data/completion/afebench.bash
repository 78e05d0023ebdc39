# shellcheck shell=bash
# Completion for afebench.

_afebench() {
    local program=$1 word=$2 previous=$3 words candidate candidates
    COMPREPLY=()
    # Bash splits --option=value into three words.
    if [[ ${COMP_WORDS[COMP_CWORD]} == = ]]; then
        word='' previous=${COMP_WORDS[COMP_CWORD - 1]}
    elif [[ $previous == = ]]; then
        previous=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    case $previous:$word in
    *:-*) words=$(LC_ALL=C "$program" --help | sed -n 's/^ \+\(-., \)\?\(--[a-z-]\+\).*/\2/p') ;;
    --chip:*) words=$("$program-cli" chips 2>/dev/null | cut -d ' ' -f 1) ;;
    --sensor:*) words=$("$program-cli" sensors 2>/dev/null | cut -d ' ' -f 1) ;;
    --device:*) words='virtual ftdi fpga' ;;
    *) return ;;
    esac
    read -r -d '' -a candidates <<<"$words"
    for candidate in "${candidates[@]}"; do
        [[ $candidate == "$word"* ]] && COMPREPLY+=("$candidate")
    done
    return 0
}
complete -o default -F _afebench afebench
