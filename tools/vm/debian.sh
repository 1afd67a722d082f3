# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Downloads Debian packages without installing them and without root.

# apt_open DIR ARCH SUITE...
#
# Starts an empty package database in DIR, on the build root's own mirror.
apt_open() {
	local mirror suite
	mirror=$(awk '$1 == "deb" && $(NF - 1) == "trixie" { print $(NF - 2); exit }' \
		/etc/apt/sources.list)
	rm -rf "$1"
	mkdir -p "$1/lists/partial" "$1/archives/partial"
	: >"$1/status"
	for suite in "${@:3}"; do
		echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main"
	done | uniq >"$1/sources.list"
	APT_OPTIONS=(
		-q -o "Dir::State=$1" -o "Dir::State::status=$1/status" -o "Dir::Cache=$1"
		-o "Dir::Etc::sourcelist=$1/sources.list" -o Dir::Etc::sourceparts=-
		-o "APT::Architecture=$2" -o "APT::Architectures=$2"
		-o "APT::Sandbox::User=$(id -un 2>/dev/null || echo root)"
		-o Acquire::Languages=none -o Acquire::Retries=3
	)
	apt_get update --error-on=any
}

apt_get() {
	apt-get "${APT_OPTIONS[@]}" "$@"
}

# unpack_packages DIR ARCH SUITE PACKAGE...
#
# Unpacks them into DIR with all that they depend on. A backport comes with trixie beneath it.
unpack_packages() {
	local dir=$1 arch=$2 suite=$3 deb
	shift 3
	find "$dir" -mindepth 1 -delete
	apt_open "$dir/.apt" "$arch" "$suite" "${suite%-backports}"
	apt_get install -y --download-only --no-install-recommends -t "$suite" "$@"
	for deb in "$dir"/.apt/archives/*.deb; do
		dpkg-deb -x "$deb" "$dir"
	done
	rm -rf "$dir/.apt"
}

# packages WHAT ARCH SUITE PACKAGE...: prints the path of a tree that holds them.
packages() {
	cached "packages-$(digest <<<"${*:2}")" "Fetching $1" unpack_packages "${@:2}"
}
