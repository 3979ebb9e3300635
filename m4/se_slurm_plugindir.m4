# SE_SLURM_PLUGINDIR
# Set slurmplugindir: by default the folder that holds Slurm's own backfill plugin.
AC_DEFUN([SE_SLURM_PLUGINDIR], [
AC_ARG_WITH([slurm-plugindir],
  [AS_HELP_STRING([--with-slurm-plugindir=DIR],
    [where to install the plugins (default: beside Slurm's own)])])

AC_MSG_CHECKING([for Slurm's plugin folder])
slurmplugindir=$with_slurm_plugindir
AS_IF([test -z "$slurmplugindir"], [
  se_libdirs=${slurm_libdir:-/usr/local/lib /usr/lib64 /usr/lib/*-linux-* /usr/lib}
  for se_libdir in $se_libdirs; do
    for se_dir in "$se_libdir/slurm" "$se_libdir/slurm-wlm"; do
      AS_IF([test -f "$se_dir/sched_backfill.so"], [slurmplugindir=$se_dir; break 2])
    done
  done])
AC_MSG_RESULT([${slurmplugindir:-not found}])
AS_IF([test -z "$slurmplugindir"],
  [AC_MSG_ERROR([cannot find the folder that holds Slurm's sched_backfill.so.
Name it with --with-slurm-plugindir=DIR; "scontrol show config" lists it as PluginDir.])])
AC_SUBST([slurmplugindir])
])
