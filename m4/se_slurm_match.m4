# SE_SLURM_MATCH
# Refuse the source of any release but the installed one: slurmctld would not load
# the plugin, and so would not start. A build host need not have slurmctld itself.
AC_DEFUN([SE_SLURM_MATCH], [
AS_IF([test "$slurm_source_version" != "$slurm_version"],
  [AC_MSG_ERROR([the source is Slurm $slurm_source_version, but the installed Slurm is $slurm_version.
slurmctld loads only plugins built for its own version: get the source of $slurm_version,
or choose another installed Slurm with --with-slurm=PREFIX.])])

AS_IF([test -n "$with_slurm"], [se_path=$with_slurm/sbin], [se_path=$PATH:/usr/sbin])
AC_PATH_PROG([SLURMCTLD], [slurmctld], [], [$se_path])
AS_IF([test -n "$SLURMCTLD"], [
  se_daemon_version=$("$SLURMCTLD" -V 2>&AS_MESSAGE_LOG_FD | awk '{ print $[2] }')
  AS_CASE([${se_daemon_version%%-*}], [""|"$slurm_version"], [],
    [AC_MSG_ERROR([$SLURMCTLD is Slurm $se_daemon_version, but libslurm and the source are $slurm_version.
Say which Slurm to build for with --with-slurm=PREFIX.])])])
])
