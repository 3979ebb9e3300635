/* readings_fuzz.c - readings are refused in printable words, or give watts that make sense */

#include <math.h>

#include "cli/calibration/power_fit.h"
#include "cli/calibration/readings_file.h"
#include "tests/fuzz/harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct readings readings = readings_create(1);
	struct conf_error error;

	readings_add_node(&readings, "n1",
	                  (struct metered_node){ .cpus = 8, .gpus = size % 2 ? 2 : 0 });
	harness_set_files(data, size);
	if (!readings_file_read(&readings, HARNESS_INPUT, "energy.conf", &error))
		harness_check_refusal(&error);

	const struct power_fit fit = power_fit(readings.entries, NULL);

	assert(fit.shortfall || (0 <= fit.idle_watts && fit.idle_watts <= fit.working_watts &&
	                         isfinite(fit.working_watts) && fit.error_watts >= 0));
	readings_clear(&readings);
	return 0;
}
