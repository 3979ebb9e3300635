# SE_LIBRARY(VARIABLE, MODULE, DEB-PACKAGE, RPM-PACKAGE)
# Set VARIABLE_CFLAGS and VARIABLE_LIBS from pkg-config, or name the package to install.
AC_DEFUN([SE_LIBRARY], [
PKG_CHECK_MODULES([$1], [$2], [],
  [AC_MSG_ERROR([pkg-config cannot find $2.
Install $3 (Debian, Ubuntu) or $4 (RHEL, Fedora, SUSE).])])
])
