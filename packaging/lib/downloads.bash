# downloads.bash - files from Debian's archive, fetched without root and kept in the user's cache

readonly CACHE_DIR=${XDG_CACHE_HOME:-$HOME/.cache}/slurm-sched-energy

# apt with source lists and state of its own in the current folder.
private_apt() {
	apt-get -o Dir::Etc::SourceList=/dev/null -o Dir::Etc::SourceParts="$PWD/sources" \
		-o Dir::State::Lists="$PWD/lists" -o Dir::Cache="$PWD/cache" \
		-o APT::Sandbox::User="$(id -un)" "$@"
}

# update_private_apt deb|deb-src: read that type of index from each of the system's sources.
update_private_apt() {
	local file
	mkdir -p sources lists/partial cache
	for file in /etc/apt/sources.list /etc/apt/sources.list.d/*.{list,sources}; do
		[[ -r $file ]] || continue
		sed -E "/^\s*deb-src\s/d; s/^\s*deb\s/$1 /; s/^Types:.*/Types: $1/" \
			"$file" >"sources/${file##*/}"
	done
	# One repository that lacks the index is no reason to stop.
	private_apt update &>log || true
}

# A subshell, which removes its scratch folder however it ends.
fill_cache() (
	scratch=$(mktemp -d "$1.XXXXXX")
	trap 'rm -rf "$scratch"' EXIT
	cd "$scratch" || exit
	"${@:2}"
	mv tree "$1"
)

# cached NAME COMMAND...: print the path of a folder in the cache. If it is not there yet,
# COMMAND makes it, under the name "tree", while any other caller waits.
cached() {
	local folder=$CACHE_DIR/$1
	mkdir -p "$CACHE_DIR"
	{
		flock 9
		[[ -d $folder ]] || fill_cache "$folder" "${@:2}"
	} 9>"$CACHE_DIR/lock"
	echo "$folder"
}
