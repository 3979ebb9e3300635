/* publisher.c - writes the state file and the metrics, so that no disk can delay a job */

#include "plugin/report/publisher.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "conf/state_file.h"
#include "plugin/files/atomic_file.h"
#include "plugin/report/metrics.h"
#include "plugin/report/state_json.h"
#include "plugin/slurm/clock.h"

static const double LEAST_INTERVAL_SECONDS = 1;

enum {
	ACCESS_PRIVATE = S_IRUSR | S_IWUSR,
	ACCESS_PUBLIC = ACCESS_PRIVATE | S_IRGRP | S_IROTH,
};

/* All that the writing thread touches. */
struct delivery {
	struct output {
		char path[PATH_MAX];
		char *text; /* NULL if there is none to write */
		mode_t mode;
		int failure;
	} outputs[PUBLICATIONS];
};

static void delivery_destroy(struct delivery *delivery)
{
	for (size_t i = 0; delivery && i < PUBLICATIONS; i++)
		free(delivery->outputs[i].text);
	free(delivery);
}

static void address(struct output *output, const char *path, char *text, mode_t mode)
{
	snprintf(output->path, sizeof(output->path), "%s", path);
	output->text = text;
	output->mode = mode;
}

static struct delivery *delivery_create(const struct subject *subject)
{
	const struct loaded_conf *loaded = subject->loaded;
	struct overview *overview = overview_create(subject);
	struct delivery *delivery = overview ? calloc(1, sizeof(*delivery)) : NULL;

	if (delivery)
		address(&delivery->outputs[PUBLICATION_STATE], loaded->state_path,
		        state_json_format(overview),
		        loaded->private_data ? ACCESS_PRIVATE : ACCESS_PUBLIC);
	if (delivery && loaded->conf && loaded->conf->metrics_file)
		address(&delivery->outputs[PUBLICATION_METRICS], loaded->conf->metrics_file,
		        metrics_format(overview), ACCESS_PUBLIC);
	overview_destroy(overview);
	return delivery;
}

/* The state goes first, so that after a crash no total falls below what the metrics showed. */
static void *write_outputs(void *argument)
{
	struct delivery *delivery = argument;

	for (size_t i = 0; i < PUBLICATIONS; i++) {
		struct output *output = &delivery->outputs[i];

		if (output->text)
			output->failure =
				atomic_file_replace(output->path, output->text, output->mode);
	}
	return NULL;
}

static void conclude(struct publisher *publisher)
{
	for (size_t i = 0; i < PUBLICATIONS; i++) {
		const struct output *output = &publisher->delivery->outputs[i];

		if (output->failure && output->failure != publisher->failures[i])
			error(LOG_PREFIX "cannot write %s: %s; scheduling goes on", output->path,
			      strerror(output->failure));
		publisher->failures[i] = output->failure;
	}
	delivery_destroy(publisher->delivery);
	publisher->delivery = NULL;
}

bool publisher_is_due(struct publisher *publisher)
{
	const double interval_seconds =
		publisher->outdated ? LEAST_INTERVAL_SECONDS : STATE_FILE_HEARTBEAT_SECONDS;

	if (publisher->delivery && pthread_tryjoin_np(publisher->writer, NULL) == 0)
		conclude(publisher);
	return !publisher->delivery &&
	       steady_seconds() - publisher->published_seconds >= interval_seconds;
}

void publisher_start(struct publisher *publisher, const struct subject *subject)
{
	struct delivery *delivery = delivery_create(subject);

	publisher->published_seconds = steady_seconds();
	if (delivery && pthread_create(&publisher->writer, NULL, write_outputs, delivery) == 0) {
		publisher->delivery = delivery;
		publisher->outdated = false;
	} else {
		delivery_destroy(delivery);
	}
}

void publisher_finish(struct publisher *publisher, const struct subject *subject)
{
	if (publisher->delivery) {
		pthread_join(publisher->writer, NULL);
		conclude(publisher);
	}
	publisher->delivery = delivery_create(subject);
	if (publisher->delivery) {
		write_outputs(publisher->delivery);
		conclude(publisher);
	}
}
