/* job_comment.c - what a user states with --comment=energy:runtime=TIME or energy:delay=TIME */

#include "conf/job_comment.h"

#include <string.h>

#include "conf/slurm_time.h"

/* More than ten years is a slip. */
static const double longest_runtime_seconds = 10 * 365 * 86400.0;

static enum comment_tag read_time(const char *comment, const char *tag, double *seconds)
{
	const char *found = comment ? strstr(comment, tag) : NULL;

	if (!found)
		return COMMENT_TAG_ABSENT;

	const char *value = found + strlen(tag);

	return slurm_time_parse(value, strcspn(value, " \t\r\n,;|&\"')]}"), seconds)
	               ? COMMENT_TAG_GOOD
	               : COMMENT_TAG_BAD;
}

bool job_comment_runtime(const char *comment, double *seconds)
{
	double stated_seconds;

	if (read_time(comment, "energy:runtime=", &stated_seconds) != COMMENT_TAG_GOOD ||
	    stated_seconds <= 0 || stated_seconds > longest_runtime_seconds)
		return false;
	*seconds = stated_seconds;
	return true;
}

enum comment_tag job_comment_delay(const char *comment, double *seconds)
{
	return read_time(comment, "energy:delay=", seconds);
}
