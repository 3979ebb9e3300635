# SE_PLUGIN
# Decide whether and how to build the slurmctld plugins. Sets the conditionals
# BUILD_PLUGIN and COMPILE_ONLY, and SLURM_PLUGIN_LIBS.
AC_DEFUN([SE_PLUGIN], [
AC_ARG_ENABLE([plugin],
  [AS_HELP_STRING([--disable-plugin], [build senergy alone, which needs no Slurm source])])
AC_ARG_ENABLE([compile-only],
  [AS_HELP_STRING([--enable-compile-only],
    [accept the source of another Slurm release, for a build that cannot be installed])])

plugin_summary=no
AS_IF([test "$enable_plugin" != no], [
  SE_SLURM_SOURCE
  AS_IF([test "$enable_compile_only" = yes],
    [plugin_summary="compiled only, against Slurm $slurm_source_version"],
    [SE_SLURM_MATCH
     SE_SLURM_PLUGINDIR
     plugin_summary=$slurmplugindir])])

dnl Slurm's plugins are bound lazily, as their symbols come from whichever program opens
dnl them. This belongs in LIBADD, where it follows and so undoes a "-z now" in LDFLAGS.
AC_SUBST([SLURM_PLUGIN_LIBS], [-Wl,-z,lazy])
AM_CONDITIONAL([BUILD_PLUGIN], [test "$enable_plugin" != no])
AM_CONDITIONAL([COMPILE_ONLY], [test "$enable_compile_only" = yes])
])
