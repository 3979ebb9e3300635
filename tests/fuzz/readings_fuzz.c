/* readings_fuzz.c - readings are refused in printable words, or give watts that make sense */

#include <math.h>

#include "cli/init/node_groups.h"
#include "tests/fuzz/harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct survey survey = { 0 };
	const struct node_group *group = survey_add_node(&survey, "n1", "any", 8);
	struct conf_error error;

	harness_set_files(data, size);
	if (!survey_read_readings(&survey, HARNESS_INPUT, &error))
		harness_check_refusal(&error);

	const struct power_fit fit = power_fit(group_readings(group));

	assert(fit.shortfall || (0 <= fit.idle_watts && fit.idle_watts <= fit.working_watts &&
	                         isfinite(fit.working_watts) && fit.error_watts >= 0));
	survey_clear(&survey);
	return 0;
}
