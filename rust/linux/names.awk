# SPDX-License-Identifier: GPL-2.0

# Gives the functions of a Rust object short names, since a loaded module keeps them all in memory.
#
# It reads two listings of `nm -n -f sysv`, the first of them demangled. It prints pairs of an old
# and a new name, and writes to the file `spare` the new names that a backtrace can do without.
#
# One of our functions keeps the last three parts of its path, without type arguments or closures,
# and without a type that only repeats its module's name. A library's function keeps the first two.
# Neighbours in a section that end up with one name need it only once.

BEGIN {
	FS = " *[|] *"
	printf "" >spare
}

function shorten(name,    is_ours, part, count) {
	gsub(/->|\[[0-9a-f]+\]|::[{][^}]*[}]/, "", name)
	# The brackets around a method's type go at the end, and all others here.
	while (match(name, /[A-Za-z0-9_:]<[^<>]*>/))
		name = substr(name, 1, RSTART) substr(name, RSTART + RLENGTH)
	is_ours = name ~ /ctl_sen::/
	gsub(/; [0-9]+| as [^>]*|[^A-Za-z0-9_:]/, "", name)
	gsub(/::+/, "::", name)
	gsub(/^::|::$/, "", name)
	count = split(name, part, "::")
	if (count < 3)
		return count ? name : "core"
	if (is_ours && tolower(part[count - 1]) == part[count - 2])
		return part[count - 2] "::" part[count]
	if (is_ours)
		return part[count - 2] "::" part[count - 1] "::" part[count]
	return part[1] "::" part[2]
}

# Cold functions have a section of their own, whose addresses also count from 0.
$4 != "FUNC" || $7 !~ /^\.text/ {
	next
}

NR == FNR {
	readable[++listed] = $1
	next
}

# An nm that does not know Rust leaves every name as it is.
readable[++seen] == $1 {
	last[$7] = ""
	next
}

{
	name = shorten(readable[seen])
	unique = name (uses[name]++ ? "." uses[name] : "")
	print $1, unique
	if (name == last[$7])
		print unique >spare
	last[$7] = name
}
