# SE_CHECK
# Look for the Check library, which only "make check" needs.
AC_DEFUN([SE_CHECK], [
PKG_CHECK_MODULES([CHECK], [check],
  [check_summary=yes],
  [check_summary="no: the Check library is not installed"])
AM_CONDITIONAL([HAVE_CHECK], [test "$check_summary" = yes])
])
