# shellcheck shell=bash
# Bash completion. The options come from the program's own help, so they are never out of date.
_monorun() {
  local words='' command commands=("${COMP_WORDS[1]}")
  case $3 in
    --ties) words="skip strict" ;;
    --scale) words="auto finest coarsest short-time long-time" ;;
    --format) words="text csv md latex" ;;
    --fit) words="line power" ;;
    --turns-back) words="auto restart track" ;;
    --frame) words="belt nozzle" ;;
    --decimal) words="point comma" ;;
    --indicator) words="mean remaining variance frequency" ;;
  esac
  if ((COMP_CWORD == 1)); then
    words="$("$1" --help | sed -n 's/^  \([a-z]*\) .*/\1/p') --help --version"
  elif ((COMP_CWORD == 2)) && [[ $3 == batch ]]; then
    words="estimate calibrate --help"
  elif [[ $2 == -* ]]; then
    [[ ${COMP_WORDS[1]} != batch ]] || commands+=("${COMP_WORDS[2]}")
    words="$(for command in "${commands[@]}"; do "$1" "$command" --help 2>/dev/null | sed '/^Example/,$d'; done |
      grep -oP -- '--[a-z][\w.-]*+(?!=)') --help"
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$2")
}
complete -o default -F _monorun monorun
