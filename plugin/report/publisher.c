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
	MODE_PRIVATE = S_IRUSR | S_IWUSR,
	MODE_PUBLIC = MODE_PRIVATE | S_IRGRP | S_IROTH,
};

/* All that the writing thread touches. */
struct delivery {
	struct document {
		char path[PATH_MAX];
		char *text; /* NULL if there is none to write */
		mode_t mode;
		int failure;
	} documents[PUBLICATIONS];
};

static void delivery_destroy(struct delivery *delivery)
{
	for (size_t i = 0; delivery && i < PUBLICATIONS; i++)
		free(delivery->documents[i].text);
	free(delivery);
}

static void address(struct document *document, const char *path, char *text, mode_t mode)
{
	snprintf(document->path, sizeof(document->path), "%s", path);
	document->text = text;
	document->mode = mode;
}

static struct delivery *delivery_create(struct engine *engine, bool running)
{
	const struct loaded_conf *loaded = &engine->loaded;

	meter_count(&engine->meter);

	struct overview *overview = overview_create(engine, running);
	struct delivery *delivery = overview ? calloc(1, sizeof(*delivery)) : NULL;

	if (delivery)
		address(&delivery->documents[PUBLICATION_STATE], loaded->state_path,
		        state_json_format(overview),
		        loaded->private_data ? MODE_PRIVATE : MODE_PUBLIC);
	if (delivery && loaded->conf && loaded->conf->metrics_file)
		address(&delivery->documents[PUBLICATION_METRICS], loaded->conf->metrics_file,
		        metrics_format(overview), MODE_PUBLIC);
	overview_destroy(overview);
	return delivery;
}

/* The state goes first, so that after a crash no total falls below what the metrics showed. */
static void *write_documents(void *argument)
{
	struct delivery *delivery = argument;

	for (size_t i = 0; i < PUBLICATIONS; i++) {
		struct document *document = &delivery->documents[i];

		if (document->text)
			document->failure =
				atomic_file_replace(document->path, document->text, document->mode);
	}
	return NULL;
}

static void conclude(struct publisher *publisher)
{
	for (size_t i = 0; i < PUBLICATIONS; i++) {
		const struct document *document = &publisher->delivery->documents[i];

		if (document->failure && document->failure != publisher->failures[i])
			error(LOG_PREFIX "cannot write %s: %s; scheduling goes on", document->path,
			      strerror(document->failure));
		publisher->failures[i] = document->failure;
	}
	delivery_destroy(publisher->delivery);
	publisher->delivery = NULL;
}

void publisher_tick(struct publisher *publisher, struct engine *engine)
{
	const double age_seconds = steady_seconds() - publisher->published_seconds;

	if (publisher->delivery && pthread_tryjoin_np(publisher->writer, NULL) == 0)
		conclude(publisher);
	if (publisher->delivery ||
	    age_seconds <
	            (publisher->outdated ? LEAST_INTERVAL_SECONDS : STATE_FILE_HEARTBEAT_SECONDS))
		return;

	struct delivery *delivery = delivery_create(engine, true);

	publisher->published_seconds = steady_seconds();
	if (delivery && pthread_create(&publisher->writer, NULL, write_documents, delivery) == 0) {
		publisher->delivery = delivery;
		publisher->outdated = false;
	} else {
		delivery_destroy(delivery);
	}
}

void publisher_finish(struct publisher *publisher, struct engine *engine)
{
	if (publisher->delivery) {
		pthread_join(publisher->writer, NULL);
		conclude(publisher);
	}
	publisher->delivery = delivery_create(engine, false);
	if (publisher->delivery) {
		write_documents(publisher->delivery);
		conclude(publisher);
	}
}
