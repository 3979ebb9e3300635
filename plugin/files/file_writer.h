/* file_writer.h - writes files in a thread of their own, so that no disk can delay a job */

#ifndef PLUGIN_FILES_FILE_WRITER_H
#define PLUGIN_FILES_FILE_WRITER_H

#include <limits.h>
#include <pthread.h>
#include <stdbool.h>
#include <sys/types.h>

enum {
	FILE_WRITER_MOST_FILES = 2
};

/* Start it zeroed, and use it from one thread. Each kind of failure is logged once. */
struct file_writer {
	struct written_file {
		char path[PATH_MAX];
		char *text; /* NULL if there is none to write */
		mode_t mode;
		int failure, logged_failure;
	} files[FILE_WRITER_MOST_FILES]; /* written in this order */
	pthread_t thread;
	bool is_writing;
};

/* Whether the last writing has ended. The others may be called only then, or after a wait. */
bool file_writer_is_idle(struct file_writer *writer);
void file_writer_wait(struct file_writer *writer);

/* Takes `text`, which may be NULL. */
void file_writer_put(struct file_writer *writer, size_t index, const char *path, char *text,
                     mode_t mode);

/* Returns false, and drops the texts, if there is no thread to be had. */
bool file_writer_start(struct file_writer *writer);

/* Writes them in the caller's thread. */
void file_writer_flush(struct file_writer *writer);

#endif
