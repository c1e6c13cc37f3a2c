# usage: zsh -f offers.zsh PREFIX LINE
# Prints what an interactive zsh offers when Tab is typed after LINE.

zmodload zsh/zpty
export ZDOTDIR=$PWD FUNCTIONS=$1/share/zsh/site-functions
cat >.zshrc <<'END'
fpath=($FUNCTIONS $fpath)
autoload -U compinit && compinit -u
# Keeps the matches of each call that is not itself a mere question.
compadd() {
	local -a matches
	if (( ! ${@[(I)-[OAD]]} )); then
		builtin compadd -O matches "$@"
		(( $#matches )) && print -rl -- $matches >>.offers
	fi
	builtin compadd "$@"
}
offer() { zle complete-word; exit }
zle -N offer
bindkey '^I' offer
PS1='ready>'
END

: >.offers
TERM=vt100 zpty shell timeout --foreground 60 zsh -d -i
zpty -r shell screen '*ready>*'
zpty -w -n shell "$2"$'\t'
zpty -r shell >/dev/null
cat .offers
