AC_PREREQ([2.69])
AC_INIT([slurm-sched-energy], [0.1.0])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIR([m4])
AC_CONFIG_SRCDIR([core/model.h])
dnl Not config.h: Slurm's internal headers include a file of that name.
AC_CONFIG_HEADERS([project.h])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
LT_INIT([disable-static])

PKG_CHECK_MODULES([LIBCONFIG], [libconfig >= 1.5])
PKG_CHECK_MODULES([JSON_C], [json-c])
PKG_CHECK_MODULES([ZLIB], [zlib])
PKG_CHECK_MODULES([CHECK], [check])
AC_SUBST([LIBSLURM_CFLAGS], [])
AC_SUBST([LIBSLURM_LIBS], [-lslurm])
AC_SUBST([WARNING_CFLAGS], ["-Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wwrite-strings -Wformat=2 -Wundef -Wvla -Werror"])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
