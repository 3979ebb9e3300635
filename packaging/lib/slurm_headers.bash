# slurm_headers.bash - the internal headers of Debian's Slurm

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
	update_private_apt deb-src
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

# Make the folder "tree".
fetch_slurm_headers() {
	say "getting the source of Slurm $1, for its headers (about a minute, once)"
	download_slurm_source "$1"
	quietly log generate_slurm_headers
	find tree -mindepth 1 ! -type d ! -name '*.h' ! -name META -delete
	find tree -type d -empty -delete
}

# Print the path of a configured tree of the installed Slurm's headers.
slurm_headers() {
	local version
	version=$(debian_slurm_version source:Version)
	cached "slurm-$version-$(dpkg --print-architecture)" fetch_slurm_headers "$version"
}
