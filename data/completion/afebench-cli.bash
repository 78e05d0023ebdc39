# shellcheck shell=bash
# Completion for afebench-cli. Commands, options, choices, chips and plans come from the program itself.

_afebench_cli() {
    local program=$1 word=$2 previous=$3 words command=("${COMP_WORDS[1]}")
    COMPREPLY=()
    [[ ${COMP_WORDS[1]} == runs && ${COMP_WORDS[2]:--} != -* ]] && command+=("${COMP_WORDS[2]}")
    # Bash splits --option=value into three words.
    if [[ ${COMP_WORDS[COMP_CWORD]} == = ]]; then
        word='' previous=${COMP_WORDS[COMP_CWORD - 1]}
    elif [[ $previous == = ]]; then
        previous=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    if ((COMP_CWORD == 1)); then
        words=$(LC_ALL=C "$program" --help | sed -n 's/^  \([a-z]\+\) .*/\1/p')
    elif [[ $word == -* ]]; then
        words=$(LC_ALL=C "$program" "${command[@]}" --help 2>/dev/null |
            sed -n 's/^ \+\(-., \)\?\(--[a-z-]\+\).*/\2/p')
    else
        case $previous in
        --chip | chips) words=$("$program" chips 2>/dev/null | cut -d ' ' -f 1) ;;
        --sensor | sensors) words=$("$program" sensors 2>/dev/null | cut -d ' ' -f 1) ;;
        tune) words='exposure sampling' ;;
        --plan | plans) words=$("$program" plans 2>/dev/null | grep -o '^[a-z0-9_-]\+') ;;
        --measure) words=$("$program" measurements --json 2>/dev/null | grep -oP '"name" : "\K\w+') ;;
        --device) words='virtual ftdi fpga' ;;
        --generator) words='virtual manual scpi:' ;;
        --meter | --psu) words='virtual scpi:' ;;
        --format) words='u8 u16le u16be hex histogram pins' ;;
        --verdict) words='pass fail inconclusive aborted error' ;;
        runs) words=$(LC_ALL=C "$program" runs --help | sed -n 's/^  \([a-z]\+\).*/\1/p') ;;
        profile) words='save load export' ;;
        --*)
            # Where the help reads --option=a|b|N, the choices are those in lower case.
            words=$(LC_ALL=C "$program" "${command[@]}" --help 2>/dev/null |
                grep -oP "^ +\Q$previous\E=\K\S*\|\S*" | tr '|' '\n' | grep -x '[a-z-]\+')
            ;;
        *) return ;;
        esac
    fi
    # Not compgen -W, which would expand what is in a user's file names.
    local candidate candidates
    read -r -d '' -a candidates <<<"$words"
    for candidate in "${candidates[@]}"; do
        [[ $candidate == "$word"* ]] && COMPREPLY+=("$candidate")
    done
    return 0
}
complete -o default -F _afebench_cli afebench-cli
