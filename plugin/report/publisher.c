/* publisher.c - writes the state file and the metrics, so that no disk can delay a job */

#include "plugin/report/publisher.h"

#include <sys/stat.h>

#include "conf/state_file.h"
#include "plugin/report/metrics.h"
#include "plugin/report/state_json.h"
#include "plugin/slurm/clock.h"

static const double LEAST_INTERVAL_SECONDS = 1;

enum {
	ACCESS_PRIVATE = S_IRUSR | S_IWUSR,
	ACCESS_PUBLIC = ACCESS_PRIVATE | S_IRGRP | S_IROTH,
};

/* The state goes first, so that after a crash no total falls below what the metrics showed. */
enum publication {
	PUBLICATION_STATE,
	PUBLICATION_METRICS,
};

/* Returns false without memory. */
static bool format(struct file_writer *writer, const struct subject *subject)
{
	const struct loaded_conf *loaded = subject->loaded;
	struct overview *overview = overview_create(subject);

	if (!overview)
		return false;
	file_writer_put(writer, PUBLICATION_STATE, loaded->state_path, state_json_format(overview),
	                loaded->private_data ? ACCESS_PRIVATE : ACCESS_PUBLIC);
	if (loaded->conf && loaded->conf->metrics_file)
		file_writer_put(writer, PUBLICATION_METRICS, loaded->conf->metrics_file,
		                metrics_format(overview), ACCESS_PUBLIC);
	overview_destroy(overview);
	return true;
}

bool publisher_is_due(struct publisher *publisher)
{
	const double interval_seconds =
		publisher->outdated ? LEAST_INTERVAL_SECONDS : STATE_FILE_HEARTBEAT_SECONDS;

	return file_writer_is_idle(&publisher->writer) &&
	       steady_seconds() - publisher->published_seconds >= interval_seconds;
}

void publisher_start(struct publisher *publisher, const struct subject *subject)
{
	if (format(&publisher->writer, subject) && file_writer_start(&publisher->writer))
		publisher->outdated = false;
	publisher->published_seconds = steady_seconds();
}

void publisher_finish(struct publisher *publisher, const struct subject *subject)
{
	file_writer_wait(&publisher->writer);
	if (format(&publisher->writer, subject))
		file_writer_flush(&publisher->writer);
}
