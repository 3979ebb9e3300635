/* conf_fuzz.c - energy.conf is refused in printable words, or keeps the model's rules */

#include <math.h>

#include "conf/utf8.h"
#include "tests/fuzz/harness.h"

static void check_conf(const struct energy_conf *conf)
{
	assert(conf->policy.max_delay_seconds >= 0 && isfinite(conf->policy.batch_window_seconds));
	for (size_t i = 0; i < conf->cluster.class_count; i++) {
		const struct node_class *class = &conf->cluster.classes[i];

		assert(0 <= class->sleep_watts && class->sleep_watts <= class->idle_watts);
		assert(class->idle_watts <= class->working_watts && isfinite(class->working_watts));
		assert(class->speed > 0 && isfinite(class->speed) && class->cpus > 0);
	}
	for (uint32_t node = 0, found; node < conf->cluster.node_count; node++) {
		assert(utf8_is_valid(conf->node_names[node]));
		assert(energy_conf_find_node(conf, conf->node_names[node], &found) &&
		       found == node);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct conf_error error;

	harness_set_files(data, size);

	struct energy_conf *conf = energy_conf_read(HARNESS_INPUT, &error);

	if (conf)
		check_conf(conf);
	else
		harness_check_refusal(&error);
	energy_conf_destroy(conf);
	return 0;
}
