/* readings_fuzz.c - readings are refused in printable words, or give watts that make sense */

#include <math.h>

#include "cli/init/node_groups.h"
#include "tests/fuzz/harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct node_groups groups = { 0 };
	const struct node_group *group = node_groups_add_node(&groups, "n1", "any", 8);
	struct conf_error error;

	harness_set_files(data, size);
	if (!node_groups_read_readings(&groups, HARNESS_INPUT, &error))
		harness_check_refusal(&error);

	const struct power_fit fit = power_fit(group_readings(group));

	assert(fit.shortfall || (0 <= fit.idle_watts && fit.idle_watts <= fit.working_watts &&
	                         isfinite(fit.working_watts) && fit.error_watts >= 0));
	node_groups_clear(&groups);
	return 0;
}
