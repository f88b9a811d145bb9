# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# Bash completion for spline-resample. The command itself lists its flags and their values.

_spline_resample() {
  local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]}
  local name letter placeholder choices offers=()

  # Bash splits --flag=value at the equals sign.
  if [[ $word == = ]]; then
    word=
  elif [[ $before == = ]]; then
    before=${COMP_WORDS[COMP_CWORD - 2]}
  fi

  COMPREPLY=()
  # Tabs would not do for IFS, which takes a run of them as one.
  while IFS='|' read -r name letter placeholder choices _; do
    offers+=("$name")
    if [[ $placeholder && ($before == "$name" || ($letter && $before == "$letter")) ]]; then
      [[ $placeholder == FILE ]] && compopt -o default
      mapfile -t COMPREPLY < <(compgen -W "${choices//,/}" -- "$word")
      return 0
    fi
  done < <("${1/#\~\//$HOME/}" --list-flags 2>/dev/null | tr '\t' '|')

  if [[ $word == -* ]]; then
    mapfile -t COMPREPLY < <(compgen -W "${offers[*]}" -- "$word")
  else
    compopt -o default
  fi
}

complete -F _spline_resample spline-resample
