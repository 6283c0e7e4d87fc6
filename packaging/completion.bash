# Bash completion for acecore. It reads the command's own --help, so it knows whatever that knows.

# The words that can follow "$2" in a command's name.
_acecore_commands() {
    "$1" --help | sed -n "s/^  $2\([a-z][a-z-]*\) .*/\1/p" | uniq
}

# Each option, and then the name of its value or the start of its description.
_acecore_options() {
    "$@" --help 2>/dev/null | sed -n 's/^  \(-., \)\{0,1\}\(--.*\)/\2/p'
}

_acecore() {
    local program=${1/#\~\//$HOME/} word=$2 previous=$3 choices=
    local -a name=("${COMP_WORDS[1]}")
    [[ $name == as ]] && name+=("${COMP_WORDS[2]-}")

    if ((COMP_CWORD == 1)); then
        choices="$(_acecore_commands "$program" '') --help --version"
    elif ((COMP_CWORD == ${#name[@]})); then
        choices=$(_acecore_commands "$program" 'as ')
    elif [[ $word == -* ]]; then
        choices=$(_acecore_options "$program" "${name[@]}" | cut -d ' ' -f 1)
    elif [[ $previous =~ ^--[a-z0-9-]+$ ]]; then
        # A value in lower case is the only one that the option takes.
        choices=$(_acecore_options "$program" "${name[@]}" |
            sed -n "s/^$previous \([a-z][a-z0-9-]*\)  .*/\1/p")
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

# With nothing to offer, Bash completes file names.
complete -o default -F _acecore acecore
