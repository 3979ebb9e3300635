# SE_LIBSLURM
# Find the installed Slurm's public library. Sets LIBSLURM_CFLAGS, LIBSLURM_LIBS,
# $slurm_version and, under --with-slurm, $slurm_libdir.
AC_DEFUN([SE_LIBSLURM], [
AC_ARG_WITH([slurm],
  [AS_HELP_STRING([--with-slurm=PREFIX], [where Slurm is installed, if not under /usr])])

LIBSLURM_CFLAGS=
LIBSLURM_LIBS=-lslurm
slurm_libdir=
AS_CASE([${with_slurm%/}],
  [""|yes|/usr], [with_slurm=],
  [/*], [_SE_LIBSLURM_UNDER_PREFIX],
  [AC_MSG_ERROR([--with-slurm needs an absolute path, not "$with_slurm".])])
_SE_LIBSLURM_LINKS

AC_MSG_CHECKING([the installed Slurm's version])
SE_SLURM_VERSION([slurm_version], [$LIBSLURM_CFLAGS])
AC_MSG_RESULT([$slurm_version])
AS_VERSION_COMPARE([$slurm_version], [22.05.0],
  [AC_MSG_ERROR([Slurm $slurm_version is too old; 22.05 or later is needed.])])

AC_SUBST([LIBSLURM_CFLAGS])
AC_SUBST([LIBSLURM_LIBS])
AC_SUBST([SLURM_PREFIX], [$with_slurm])
AC_SUBST([SLURM_VERSION], [$slurm_version])
])

AC_DEFUN([_SE_LIBSLURM_UNDER_PREFIX], [
for se_dir in "$with_slurm"/lib64 "$with_slurm"/lib "$with_slurm"/lib/*-linux-*; do
  AS_IF([test -f "$se_dir/libslurm.so"], [slurm_libdir=$se_dir; break])
done
AS_IF([test -z "$slurm_libdir" || test ! -f "$with_slurm/include/slurm/slurm.h"],
  [AC_MSG_ERROR([no Slurm is installed under $with_slurm.
--with-slurm takes the folder that holds include/slurm/slurm.h and lib/libslurm.so.])])
LIBSLURM_CFLAGS="-isystem $with_slurm/include"
LIBSLURM_LIBS="-L$slurm_libdir -Wl,-rpath,$slurm_libdir -lslurm"
])

AC_DEFUN([_SE_LIBSLURM_LINKS], [
se_saved_cppflags=$CPPFLAGS
se_saved_libs=$LIBS
CPPFLAGS="$LIBSLURM_CFLAGS $CPPFLAGS"
LIBS="$LIBSLURM_LIBS $LIBS"
AC_MSG_CHECKING([for libslurm])
AC_LINK_IFELSE(
  [AC_LANG_PROGRAM([[#include <slurm/slurm.h>]], [[return !slurm_hostlist_create("");]])],
  [AC_MSG_RESULT([yes])],
  [AC_MSG_RESULT([no])
   AC_MSG_ERROR([cannot find libslurm and its headers.
Install libslurm-dev (Debian, Ubuntu) or slurm-devel (RHEL, Fedora, SUSE),
or say where Slurm is installed with --with-slurm=PREFIX.])])
CPPFLAGS=$se_saved_cppflags
LIBS=$se_saved_libs
])
