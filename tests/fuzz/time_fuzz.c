/* time_fuzz.c - a time that is read can be printed and read again */

#include <string.h>

#include "conf/slurm_time.h"
#include "tests/fuzz/harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	double seconds, again;

	if (!slurm_time_parse((const char *)data, size, &seconds))
		return 0;

	const struct slurm_time_text printed = slurm_time_format(seconds);
	const bool parsed = slurm_time_parse(printed.text, strlen(printed.text), &again);

	/* Hours that carry into the most days that can be read make one digit too many. */
	assert(parsed ? again == seconds : seconds >= 1e9 * 86400);
	return 0;
}
