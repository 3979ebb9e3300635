/* trace_file.c - unpacking a log, and telling its format */

#include "cli/trace/trace_file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <zlib.h>

#include "cli/output/message.h"
#include "cli/trace/sacct.h"
#include "cli/trace/swf.h"
#include "conf/text_file.h"

static int by_submit_time(const void *left, const void *right)
{
	const struct trace_job *a = left, *b = right;

	if (a->submit_seconds != b->submit_seconds)
		return a->submit_seconds < b->submit_seconds ? -1 : 1;
	return (a->line > b->line) - (a->line < b->line);
}

bool trace_parse(struct trace *trace, char *text, const char *columns, struct conf_error *error)
{
	const struct place place = { trace->name, 0 };
	bool read;

	if (!text[strspn(text, " \t\n")])
		return refuse(error, place, "it is empty");
	if (!columns && swf_recognise(text))
		read = swf_parse(trace, text, error);
	else
		read = sacct_parse(trace, text, columns, error);
	if (read && trace->job_count)
		qsort(trace->jobs, trace->job_count, sizeof(*trace->jobs), by_submit_time);
	return read;
}

/* zlib passes a stream that is not gzipped straight through. */
static bool unpack(gzFile packed, int plain_fd, struct place place, struct conf_error *error)
{
	char chunk[1 << 16];
	size_t total_bytes = 0;
	int got, status;

	while ((got = gzread(packed, chunk, sizeof(chunk))) > 0) {
		total_bytes += (size_t)got;
		if (total_bytes > TRACE_MAX_BYTES)
			return refuse(error, place,
			              "larger than the limit of %d MiB; replay a shorter period",
			              TRACE_MAX_BYTES >> 20);
		if (write(plain_fd, chunk, (size_t)got) != got)
			return refuse_for_memory(error, place);
		/* No text has eight zero bytes in a row. text_file_read() says where they are. */
		if (memmem(chunk, (size_t)got, "\0\0\0\0\0\0\0", 8))
			return true;
	}
	gzerror(packed, &status);
	if (status == Z_ERRNO)
		return refuse(error, place, "cannot read it: %s", strerror(errno));
	return status == Z_OK || refuse(error, place, "the gzip data is damaged or cut short");
}

bool trace_read(struct trace *trace, int fd, const char *columns, struct conf_error *error)
{
	const struct place place = { trace->name, 0 };
	const int plain_fd = memfd_create("trace", MFD_CLOEXEC);
	gzFile packed = plain_fd < 0 ? NULL : gzdopen(dup(fd), "r");
	char *text = NULL;

	if (!packed)
		refusal_write(error, place, "cannot read it: %s", strerror(errno));
	else if (unpack(packed, plain_fd, place, error) && lseek(plain_fd, 0, SEEK_SET) == 0)
		text = text_file_read(plain_fd, trace->name, TRACE_MAX_BYTES, error);
	gzclose(packed);
	if (plain_fd >= 0)
		close(plain_fd);

	const bool read = text && trace_parse(trace, text, columns, error);

	free(text);
	return read;
}
