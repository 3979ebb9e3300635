/* output_file.c - a file that appears whole or not at all */

#include "cli/output/output_file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/output/message.h"

static void release(struct output_file *file)
{
	free(file->path);
	free(file->draft_path);
	*file = (struct output_file){ 0 };
}

/* The draft takes the owner, where it may, and the mode of the file that it will replace, if there
 * is one. */
static FILE *open_draft(struct output_file *file, const struct stat *replaced)
{
	file->draft_path = text_printf("%s.%ld.new", file->path, (long)getpid());

	FILE *stream = fopen(file->draft_path, "wxe");

	if (!stream || !replaced)
		return stream;
	if (fchown(fileno(stream), replaced->st_uid, replaced->st_gid) != 0)
		message_warning("%s will now belong to you", file->path);
	fchmod(fileno(stream), replaced->st_mode & ACCESSPERMS);
	return stream;
}

bool output_file_open(struct output_file *file, const char *path)
{
	struct stat status;
	const bool exists = stat(path, &status) == 0;
	char *target = realpath(path, NULL); /* so that a symbolic link stays one */

	*file = (struct output_file){ .path = target ? target : text_printf("%s", path) };
	if (exists && !S_ISREG(status.st_mode))
		file->stream = fopen(path, "we");
	else
		file->stream = open_draft(file, exists ? &status : NULL);
	if (file->stream)
		return true;
	message_error("cannot write %s: %s", path, strerror(errno));
	release(file);
	return false;
}

bool output_file_commit(struct output_file *file)
{
	const bool flushed = fflush(file->stream) == 0 && !ferror(file->stream) &&
	                     (!file->draft_path || fsync(fileno(file->stream)) == 0);
	const bool committed = fclose(file->stream) == 0 && flushed &&
	                       (!file->draft_path || rename(file->draft_path, file->path) == 0);

	if (!committed) {
		message_error("cannot write %s: %s", file->path, strerror(errno));
		if (file->draft_path)
			unlink(file->draft_path);
	}
	release(file);
	return committed;
}

bool same_file(const char *path, const char *other_path)
{
	struct stat one, other;

	return stat(path, &one) == 0 && stat(other_path, &other) == 0 &&
	       one.st_dev == other.st_dev && one.st_ino == other.st_ino;
}
