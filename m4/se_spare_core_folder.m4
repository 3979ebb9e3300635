# SE_SPARE_CORE_FOLDER
# Autoconf clears away core dumps with "rm -f core ...". Here core is a folder, so
# each such call would print an error, and the last would abandon its clean-up.
AC_DEFUN([SE_SPARE_CORE_FOLDER], [
rm () {
  if test "$[1] $[2]" = "-f core"; then
    shift 2
    set -- -f "$[@]"
  fi
  command rm "$[@]"
}
])
