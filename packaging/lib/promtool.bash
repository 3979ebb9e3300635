# promtool.bash - Prometheus's checker, for the tests of the metrics file

# Debian 12 has promtool only in the server's package, which would start a server if installed.
fetch_promtool() {
	say "getting promtool"
	update_private_apt deb
	private_apt download promtool &>log || quietly log private_apt download prometheus
	mkdir tree
	dpkg-deb --fsys-tarfile ./*.deb | tar -C tree --strip-components=3 -x ./usr/bin/promtool
}

# The tests have the build folder in their PATH.
provide_promtool() {
	local folder
	! command -v promtool >/dev/null || return 0
	folder=$(cached promtool fetch_promtool)
	mkdir -p "$BUILD_DIR"
	ln -sf "$folder/promtool" "$BUILD_DIR"
}
