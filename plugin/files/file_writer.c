/* file_writer.c - writes files in a thread of their own, so that no disk can delay a job */

#include "plugin/slurm/compat.h"

#include "plugin/files/file_writer.h"

#include <stdlib.h>
#include <string.h>

#include "plugin/files/atomic_file.h"

static void *write_files(void *argument)
{
	struct file_writer *writer = argument;

	for (size_t i = 0; i < FILE_WRITER_MOST_FILES; i++) {
		struct written_file *file = &writer->files[i];

		file->failure =
			file->text ? atomic_file_replace(file->path, file->text, file->mode) : 0;
	}
	return NULL;
}

static void conclude(struct file_writer *writer)
{
	writer->is_writing = false;
	for (size_t i = 0; i < FILE_WRITER_MOST_FILES; i++) {
		struct written_file *file = &writer->files[i];

		if (file->failure && file->failure != file->logged_failure)
			error(LOG_PREFIX "cannot write %s: %s; scheduling goes on", file->path,
			      strerror(file->failure));
		file->logged_failure = file->failure;
		free(file->text);
		file->text = NULL;
	}
}

bool file_writer_is_idle(struct file_writer *writer)
{
	if (writer->is_writing && pthread_tryjoin_np(writer->thread, NULL) == 0)
		conclude(writer);
	return !writer->is_writing;
}

void file_writer_wait(struct file_writer *writer)
{
	if (!writer->is_writing)
		return;
	pthread_join(writer->thread, NULL);
	conclude(writer);
}

void file_writer_put(struct file_writer *writer, size_t index, const char *path, char *text,
                     mode_t mode)
{
	struct written_file *file = &writer->files[index];

	snprintf(file->path, sizeof(file->path), "%s", path);
	file->text = text;
	file->mode = mode;
}

bool file_writer_start(struct file_writer *writer)
{
	writer->is_writing = pthread_create(&writer->thread, NULL, write_files, writer) == 0;
	if (!writer->is_writing)
		conclude(writer);
	return writer->is_writing;
}

void file_writer_flush(struct file_writer *writer)
{
	write_files(writer);
	conclude(writer);
}
