# The packages and "make install", in Debian 12 roots with nothing else installed.
# $CLEAN_ROOT may name a root fresh from packaging/in-root, to be copied.

# bats file_tags=slow

source "$BATS_TEST_DIRNAME/../../../packaging/lib/common.bash"

# The tests build on one another.
export BATS_NO_PARALLELIZE_WITHIN_FILE=true

# inside ROOT SCRIPT
inside() {
	"$SOURCE_DIR/packaging/in-root" --no-checkout "$BATS_FILE_TMPDIR/$1" bash -ec "$2"
}

setup_file() {
	((EUID == 0)) || skip "making a root needs root"
	local clean=${CLEAN_ROOT:-$BATS_FILE_TMPDIR/clean}
	cd "$BATS_FILE_TMPDIR" || return
	"$SOURCE_DIR/packaging/in-root" --suite bookworm --no-checkout "$clean" true
	cp -a "$clean" builder
	cp -a "$clean" site

	git clone --quiet "$SOURCE_DIR" builder/clone
	inside builder '/clone/packaging/bootstrap --for packages'
}

setup() {
	cd "$BATS_FILE_TMPDIR" || return
}

installed_files() {
	(cd "$1" && find etc usr -xdev ! -type d | sort)
}

# The private cluster's scripts are lent to the root, but no source and no plugin.
schedules_jobs() {
	mkdir -p "$1"/harness/{packaging,build/packaging/.libs}
	cp -R "$SOURCE_DIR"/packaging/{cluster,lib} "$1/harness/packaging"
	cp "$2"/build/packaging/keeper "$1/harness/build/packaging"
	cp "$2"/build/packaging/.libs/hostname.so "$1/harness/build/packaging/.libs"

	inside "$1" 'source /harness/packaging/lib/common.bash
		export CLUSTER_DIR=$(/harness/packaging/cluster create)
		cd "$CLUSTER_DIR"
		trap "./cluster destroy" EXIT
		echo "nodes = (
			{ names = \"hungry\"; working_watts = 900; idle_watts = 10; },
			{ names = \"thrifty\"; working_watts = 100; idle_watts = 10; });" >energy.conf
		./cluster set NodeName=hungry NodeName=thrifty \
			SchedulerType=sched/energy SchedulerParameters=sched_interval=-1
		./cluster start
		eval "$(./cluster env)"
		senergy check
		timeout 60 sbatch --wait --time=1 --output=node --wrap "printenv SLURMD_NODENAME"
		grep -x thrifty node'
}

@test "the deb builds, and lintian finds no error" {
	inside builder 'cd /clone/build && make deb && lintian --allow-root --fail-on error ./*.deb'
}

@test "the deb installs, keeps energy.conf, schedules jobs and purges cleanly" {
	cp builder/clone/build/slurm-sched-energy_*.deb site/package.deb
	inside site 'export DEBIAN_FRONTEND=noninteractive && apt-get -qq update
		apt-get -qq install --no-install-recommends slurmd iproute2
		mkdir -p /etc/slurm && echo "# mine" >/etc/slurm/energy.conf
		apt-get -qq install --no-install-recommends /package.deb'
	inside site 'dpkg --listfiles slurm-sched-energy' >contents
	for file in bin/senergy {sched,job_submit}_energy.so senergy.1.gz energy.conf.5.gz \
		completions/senergy energy.conf.example; do
		grep "/$file\$" contents
	done

	schedules_jobs site builder/clone

	inside site 'dpkg --purge slurm-sched-energy'
	find site/{etc,usr,var/lib} -name '*energy*' ! -name 'acct_gather*' ! -name '*-root' >left
	echo site/etc/slurm/energy.conf | diff - left
	[[ $(<site/etc/slurm/energy.conf) == "# mine" ]]
}

@test "the deb holds Slurm to its version, but not to one Debian revision" {
	depends=$(dpkg-deb --field builder/clone/build/slurm-sched-energy_*.deb Depends)

	[[ $depends == *"slurmctld (>= 22.05.8)"* && $depends == *"slurmctld (<< 22.05.9~)"* ]]
}

@test "make install schedules jobs with the clone gone, and make uninstall leaves no file" {
	installed_files builder >before
	inside builder 'make -C /clone/build install'

	mv builder/clone clone
	schedules_jobs builder clone
	mv clone builder/clone

	inside builder 'make -C /clone/build uninstall'
	installed_files builder | diff before -
}

@test "the tarball holds every committed file, and nothing compiled" {
	tar -tzf builder/clone/build/slurm-sched-energy-*.tar.gz | cut -d/ -f2- | sort >shipped
	git -C builder/clone ls-files -- ':!.ci' ':!.git*' | sort >committed

	comm -13 shipped committed | diff /dev/null -
	not grep -E '\.(o|lo|la|so|Po|Plo)$' shipped
}

@test "the rpm builds, and requires the Slurm that it was built for" {
	inside builder 'cd /clone/build && make rpm RPMFLAGS=--nodeps
		rpm -qp --requires ./*.rpm | grep -x "slurm-slurmctld = $(slurmctld -V | cut -d" " -f2)"
		rpm -qp --list ./*.rpm | grep /sched_energy.so'
}

@test "make distcheck passes" {
	inside builder 'make -C /clone/build -j "$(nproc)" distcheck'
}
