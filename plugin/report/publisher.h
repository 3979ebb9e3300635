/* publisher.h - writes the state file and the metrics, so that no disk can delay a job */

#ifndef PLUGIN_REPORT_PUBLISHER_H
#define PLUGIN_REPORT_PUBLISHER_H

#include "plugin/files/file_writer.h"
#include "plugin/report/subject.h"

/* Start it zeroed, and use it from one thread. */
struct publisher {
	bool outdated; /* set it after each change */
	double published_seconds;
	struct file_writer writer;
};

/* Whether it is time to write the files, and the last writing has ended. */
bool publisher_is_due(struct publisher *publisher);

/* Starts writing them, when that is due. */
void publisher_start(struct publisher *publisher, const struct subject *subject);

/* Writes them a last time, and waits for that. */
void publisher_finish(struct publisher *publisher, const struct subject *subject);

#endif
