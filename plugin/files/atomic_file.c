/* atomic_file.c - files that are never seen half written */

#include "plugin/files/atomic_file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool printout_open(struct printout *printout)
{
	*printout = (struct printout){ 0 };
	printout->out = open_memstream(&printout->text, &printout->size);
	return printout->out != NULL;
}

char *printout_close(struct printout *printout)
{
	const bool complete = !ferror(printout->out);

	if (fclose(printout->out) == 0 && complete)
		return printout->text;
	free(printout->text);
	return NULL;
}

static int fill(int fd, const char *text, mode_t mode)
{
	for (size_t left = strlen(text); left > 0;) {
		const ssize_t written = write(fd, text, left);

		if (written < 0 && errno == EINTR)
			continue;
		if (written <= 0)
			return written < 0 ? errno : EIO;
		text += written;
		left -= (size_t)written;
	}
	return fchmod(fd, mode) == 0 && fsync(fd) == 0 ? 0 : errno;
}

int atomic_file_replace(const char *path, const char *text, mode_t mode)
{
	char next[PATH_MAX];

	/* One name, so that crashes leave no more than one behind. */
	if (snprintf(next, sizeof(next), "%s.new", path) >= (int)sizeof(next))
		return ENAMETOOLONG;
	unlink(next);

	const int fd = open(next, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);

	if (fd < 0)
		return errno;

	int failure = fill(fd, text, mode);

	if (close(fd) != 0 && !failure)
		failure = errno;
	if (!failure && rename(next, path) != 0)
		failure = errno;
	if (failure)
		unlink(next);
	return failure;
}

const char *atomic_file_set_aside(const char *path)
{
	char aside[PATH_MAX + sizeof(".unread")];

	snprintf(aside, sizeof(aside), "%s.unread", path);
	return rename(path, aside) == 0 ? ", and the file is kept with the ending .unread" : "";
}
