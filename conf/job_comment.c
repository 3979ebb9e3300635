/* job_comment.c - the run time that a user states with --comment=energy:runtime=TIME */

#include "conf/job_comment.h"

#include <string.h>

#include "conf/slurm_time.h"

static const char tag[] = "energy:runtime=";

/* More than ten years is a slip. */
static const double longest_seconds = 10 * 365 * 86400.0;

bool job_comment_runtime(const char *comment, double *seconds)
{
	const char *found = comment ? strstr(comment, tag) : NULL;
	const char *value = found ? found + strlen(tag) : "";

	return slurm_time_parse(value, strcspn(value, " \t,;"), seconds) && *seconds > 0 &&
	       *seconds <= longest_seconds;
}
