# SE_SLURM_VERSION(VARIABLE, CPPFLAGS)
# Set VARIABLE to the release, such as 22.05.8, of the <slurm/slurm.h> that CPPFLAGS lead to.
AC_DEFUN([SE_SLURM_VERSION], [
se_saved_cppflags=$CPPFLAGS
CPPFLAGS="$2 $CPPFLAGS"
AC_COMPUTE_INT([se_number], [SLURM_VERSION_NUMBER], [
#include <slurm/slurm.h>
#include <slurm/slurm_version.h>],
  [AC_MSG_ERROR([Slurm's headers give no version; Slurm 22.05 or later is needed.])])
CPPFLAGS=$se_saved_cppflags
$1=$(printf %d.%02d.%d $((se_number / 65536)) $((se_number / 256 % 256)) $((se_number % 256)))
])
