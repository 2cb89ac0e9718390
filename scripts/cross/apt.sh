# shellcheck shell=bash
# Sourced by the scripts that fetch source packages and arm64 packages. They use the system's mirrors
# through an apt state of their own, which needs no root and leaves the system's apt as it is.

cache=${ENTRAIN_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/entrain}

fail() {
	echo "$*" >&2
	exit 1
}

# The distribution's own repositories among those that the system uses, as "URI SUITE COMPONENT".
system_repositories() {
	# shellcheck disable=SC2016 # apt expands these
	apt-get indextargets --no-release-info --format '$(REPO_URI) $(RELEASE) $(COMPONENT)' 'Created-By: Packages' |
		awk -v release="$1" '$2 ~ "^" release "(-updates|-security)?$" && $3 ~ /^(main|universe)$/' | sort -u
}

# prepare_apt deb|deb-src ARCHITECTURE sets up private_apt, and locks the cache until the script ends.
prepare_apt() {
	local type=$1 architecture=$2 system release keyring options
	command -v apt-get >/dev/null || fail "Building for other platforms needs Debian. Use a Debian container."
	# shellcheck source=/dev/null
	read -r system release < <(. /etc/os-release && echo "$ID ${VERSION_CODENAME:-}")
	apt_state=$cache/apt-$release-$type-$architecture
	mkdir -p "$apt_state"/{lists/partial,archives/partial,empty}
	exec 9>"$apt_state/lock"
	flock 9

	options=arch=$architecture keyring=/usr/share/keyrings/$system-archive-keyring.gpg
	[[ ! -e $keyring ]] || options+=" signed-by=$keyring"
	system_repositories "$release" | sed "s|^|$type [$options] |" >"$apt_state/sources.list"
	[[ -s $apt_state/sources.list ]] || fail "apt has no repository for $system $release. Use a Debian container."
	: >"$apt_state/status"

	# APT_CONFIG is read first, so it can leave out the system's hooks, some of which need root.
	{
		apt-config dump Acquire | grep -E '^Acquire::(http|https|Retries)' || true
		cat <<-EOF
			Dir::Etc::Main "/dev/null";
			Dir::Etc::Parts "$apt_state/empty";
			Dir::Etc::Preferences "/dev/null";
			Dir::Etc::PreferencesParts "$apt_state/empty";
			Dir::Etc::SourceParts "$apt_state/empty";
			Dir::Etc::SourceList "$apt_state/sources.list";
			Dir::State "$apt_state";
			Dir::State::status "$apt_state/status";
			Dir::Cache "$apt_state";
			APT::Architecture "$architecture";
			APT::Architectures { "$architecture"; };
			APT::Install-Recommends "false";
			APT::Sandbox::User "$(id -un)";
			Acquire::Languages "none";
		EOF
	} >"$apt_state/apt.conf"

	[[ -z $(find "$apt_state" -maxdepth 1 -name updated -mmin -60) ]] || return 0
	if private_apt apt-get update -qq --error-on=any >&2; then
		touch "$apt_state/updated"
	else
		echo "The package lists could not be updated; trying the ones in $cache." >&2
	fi
}

private_apt() {
	APT_CONFIG=$apt_state/apt.conf "$@"
}

# A short digest of standard input, to name a folder of the cache.
digest() {
	sha256sum | cut -c1-12
}
