# accounting.bash - a private MariaDB, on a socket only, and its slurmdbd

accounting_lines() {
	cat <<-EOF
		AccountingStorageType=accounting_storage/slurmdbd
		AccountingStorageHost=$ADDRESS
		AccountingStoragePort=$((FIRST_PORT + 1))
		AccountingStoragePass=@DIR@/run/munge.socket
	EOF
}

start_database() {
	local socket=$CLUSTER_DIR/run/mariadb.socket
	local options=(
		--no-defaults --datadir="$CLUSTER_DIR/database" --tmpdir="$CLUSTER_DIR/run"
		--innodb-log-file-size=8M --innodb-flush-log-at-trx-commit=0 --innodb-use-native-aio=0
	)
	((EUID)) || options+=(--user=root)
	[[ -d $CLUSTER_DIR/database ]] || quietly "$CLUSTER_DIR/log/mariadb.out" \
		mariadb-install-db "${options[@]}" --skip-test-db --skip-name-resolve \
		--auth-root-socket-user="$(id -un)"

	launch mariadb mariadbd "${options[@]}" --skip-networking --socket="$socket" \
		--pid-file="$CLUSTER_DIR/run/mariadb.pid"
	# slurmdbd could make the database, but Debian 13's client library fails its second connection.
	await mariadb mariadb --no-defaults --socket="$socket" --user="$(id -un)" \
		--execute 'create database if not exists slurm_acct_db'
}

write_slurmdbd_conf() {
	install -m 600 /dev/stdin "$CLUSTER_DIR/slurmdbd.conf" <<-EOF
		DbdHost=localhost
		DbdAddr=$ADDRESS
		DbdPort=$((FIRST_PORT + 1))
		CommunicationParameters=NoInAddrAny
		SlurmUser=$(id -un)
		AuthType=auth/munge
		AuthInfo=socket=$CLUSTER_DIR/run/munge.socket
		PidFile=$CLUSTER_DIR/run/slurmdbd.pid
		LogFile=$CLUSTER_DIR/log/slurmdbd.log
		StorageType=accounting_storage/mysql
		StorageHost=localhost
		StorageUser=$(id -un)
	EOF
}

start_accounting() {
	start_database
	write_slurmdbd_conf
	launch slurmdbd env MYSQL_UNIX_PORT="$CLUSTER_DIR/run/mariadb.socket" slurmdbd -D
	await slurmdbd is_listening "$ADDRESS:$((FIRST_PORT + 1))"
	require_loopback
}
