/* publisher.h - writes the state file and the metrics, so that no disk can delay a job */

#ifndef PLUGIN_REPORT_PUBLISHER_H
#define PLUGIN_REPORT_PUBLISHER_H

#include <pthread.h>

#include "plugin/engine.h"

enum publication {
	PUBLICATION_STATE,
	PUBLICATION_METRICS,
	PUBLICATIONS
};

/* Start it zeroed, and use it from one thread. */
struct publisher {
	bool outdated; /* set it after each pass */
	double published_seconds;
	struct delivery *delivery; /* being written, by `writer` */
	pthread_t writer;
	int failures[PUBLICATIONS]; /* the errno last logged, so that each is logged once */
};

/* Starts writing the files if that is due, and the last writing has ended. */
void publisher_tick(struct publisher *publisher, struct engine *engine);

/* Writes them a last time, to say that the plugin has stopped. */
void publisher_finish(struct publisher *publisher, struct engine *engine);

#endif
