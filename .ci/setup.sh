# What the scripts in this folder share: a way to install what they need, and to announce a step.

readonly cache=${XDG_CACHE_HOME:-${HOME:-/tmp}/.cache}/amt-ci

step() {
	echo "== $*"
	"$@"
}

# need_debian PACKAGE... installs the packages that are missing.
need_debian() {
	local missing=() package as_root=()
	for package; do
		[[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
	done
	((${#missing[@]})) || return 0
	((EUID == 0)) || as_root=(sudo)
	"${as_root[@]}" apt-get update -qq
	"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${missing[@]}" >/dev/null
}

# need_conda PROGRAM PACKAGE... puts a program on the PATH. If it is missing, it comes from those packages of conda-forge.
need_conda() {
	local program=$1 prefix=$cache/$1
	shift
	command -v "$program" >/dev/null && return 0
	if [[ ! -x $prefix/bin/$program ]]; then
		command -v micromamba >/dev/null || { echo "install $program, or micromamba to have it fetched" >&2; return 1; }
		micromamba create --quiet --yes --prefix "$prefix" --channel conda-forge "$@"
	fi
	export PATH=$PATH:$prefix/bin
}
