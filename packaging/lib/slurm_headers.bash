# slurm_headers.bash - the internal headers of Debian's Slurm, fetched once per user

# apt with source lists and state of its own in the current folder.
private_apt() {
	apt-get -o Dir::Etc::SourceList=/dev/null -o Dir::Etc::SourceParts="$PWD/sources" \
		-o Dir::State::Lists="$PWD/lists" -o Dir::Cache="$PWD/cache" \
		-o APT::Sandbox::User="$(id -un)" "$@"
}

# Copy the system's apt sources, asking each for source packages instead.
write_source_lists() {
	local file
	mkdir -p sources lists/partial cache
	for file in /etc/apt/sources.list /etc/apt/sources.list.d/*.{list,sources}; do
		[[ -r $file ]] || continue
		sed -E '/^\s*deb-src\s/d; s/^\s*deb\s/deb-src /; s/^Types:.*/Types: deb-src/' \
			"$file" >"sources/${file##*/}"
	done
}

unpack_debian_source() {
	private_apt source --download-only "slurm-wlm=$1" &&
		dpkg-source --extract slurm-wlm_*.dsc tree
}

# A mirror drops the patches of a Debian revision once there is a newer one.
unpack_upstream_source() {
	private_apt source --download-only --tar-only slurm-wlm &&
		mkdir tree && tar -C tree --strip-components=1 -xf "slurm-wlm_${1%-*}".orig.tar.*z*
}

download_slurm_source() {
	local version=$1
	write_source_lists
	# A repository with no source packages is no reason to stop.
	private_apt update &>log || true
	unpack_debian_source "$version" &>log && return
	say "the mirror lacks Debian's patches for $version; using the headers of plain ${version%-*}"
	quietly log unpack_upstream_source "$version"
}

# The options are those of Debian's build that reach the headers.
generate_slurm_headers() (
	cd tree &&
		./configure --no-create --disable-debug --enable-multiple-slurmd &&
		./config.status config.h slurm/slurm_version.h
)

# Runs in a subshell, which removes its scratch folder however it ends.
fetch_slurm_headers() (
	local version=$1 destination=$2
	scratch=$(mktemp -d "$destination.XXXXXX")
	trap 'rm -rf "$scratch"' EXIT
	cd "$scratch" || exit

	say "getting the source of Slurm $version, for its headers (about a minute, once)"
	download_slurm_source "$version"
	quietly log generate_slurm_headers
	find tree -mindepth 1 ! -type d ! -name '*.h' ! -name META -delete
	find tree -type d -empty -delete
	mv tree "$destination"
)

# Set SLURM_HEADERS to a configured tree of the installed Slurm's headers.
cache_slurm_headers() {
	local cache=${XDG_CACHE_HOME:-$HOME/.cache}/slurm-sched-energy version
	version=$(debian_slurm_version source:Version)
	SLURM_HEADERS=$cache/slurm-$version-$(dpkg --print-architecture)

	mkdir -p "$cache"
	{
		flock 9
		[[ -d $SLURM_HEADERS ]] || fetch_slurm_headers "$version" "$SLURM_HEADERS"
	} 9>"$cache/lock"
}
