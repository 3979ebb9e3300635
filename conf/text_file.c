/* text_file.c - a whole text file, however it was saved */

#include "conf/text_file.h"

#include <errno.h>
#include <iconv.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "core/array.h"

enum {
	CHUNK_BYTES = 1 << 16
};

struct text {
	char *bytes; /* with room for a final NUL */
	size_t length;
	struct place place;
};

static bool refuse_size(const struct text *text, size_t max_bytes, struct conf_error *error)
{
	return refuse(error, text->place, "larger than the limit of %zu MiB", max_bytes >> 20);
}

static bool read_bytes(struct text *text, int fd, size_t max_bytes, struct conf_error *error)
{
	struct stat status;
	const size_t known_bytes =
		fstat(fd, &status) == 0 && S_ISREG(status.st_mode) ? (size_t)status.st_size : 0;
	size_t capacity = 0, wanted = known_bytes + 2;

	if (known_bytes > max_bytes)
		return refuse_size(text, max_bytes, error);
	for (;;) {
		char *grown = array_reserve(text->bytes, &capacity, wanted, 1);

		if (!grown)
			return refuse_for_memory(error, text->place);
		text->bytes = grown;

		const size_t room = capacity - text->length - 1;
		const ssize_t got =
			read(fd, grown + text->length, room < CHUNK_BYTES ? room : CHUNK_BYTES);

		if (got == 0)
			return true;
		if (got < 0 && errno != EINTR)
			return refuse(error, text->place, "cannot read it: %s", strerror(errno));
		text->length += got > 0 ? (size_t)got : 0;
		if (text->length > max_bytes)
			return refuse_size(text, max_bytes, error);
		wanted = text->length + 2;
	}
}

static bool starts_with(const struct text *text, const char *mark, size_t length)
{
	return text->length >= length && memcmp(text->bytes, mark, length) == 0;
}

static bool is_gzipped(const struct text *text)
{
	return starts_with(text, "\x1f\x8b", 2);
}

/* Goes on from one member to the next, as gunzip does for files that were joined. */
static bool inflate_all(z_stream *stream, struct text *text, size_t max_bytes,
                        struct conf_error *error)
{
	size_t capacity = 0;

	for (;;) {
		if (!GROW(text->bytes, capacity, text->length + CHUNK_BYTES))
			return refuse_for_memory(error, text->place);
		stream->next_out = (Bytef *)text->bytes + text->length;
		stream->avail_out = CHUNK_BYTES;

		const int status = inflate(stream, Z_NO_FLUSH);

		text->length += CHUNK_BYTES - stream->avail_out;
		if (text->length > max_bytes)
			return refuse_size(text, max_bytes, error);
		if (status == Z_STREAM_END && stream->avail_in == 0)
			return true;
		if (status == Z_MEM_ERROR)
			return refuse_for_memory(error, text->place);
		if ((status == Z_STREAM_END ? inflateReset(stream) : status) != Z_OK)
			return refuse(error, text->place, "the gzip data is damaged or cut short");
	}
}

static bool unpack(struct text *text, size_t max_bytes, struct conf_error *error)
{
	static const int gzip_window_bits = MAX_WBITS + 16;
	char *packed = text->bytes;
	z_stream stream = { .next_in = (Bytef *)packed, .avail_in = (uInt)text->length };

	if (inflateInit2(&stream, gzip_window_bits) != Z_OK)
		return refuse_for_memory(error, text->place);
	*text = (struct text){ .place = text->place };

	const bool unpacked = inflate_all(&stream, text, max_bytes, error);

	inflateEnd(&stream);
	free(packed);
	return unpacked;
}

/* By the byte-order mark, or by the zero half of two ASCII characters. NULL for any other. */
static const char *wide_encoding(const struct text *text)
{
	const char *bytes = text->bytes;

	if (starts_with(text, "\xff\xfe\0\0", 4) || starts_with(text, "\0\0\xfe\xff", 4))
		return "UTF-32";
	if (starts_with(text, "\xff\xfe", 2) || starts_with(text, "\xfe\xff", 2))
		return "UTF-16";
	if (text->length >= 4 && bytes[0] && !bytes[1] && bytes[2] && !bytes[3])
		return "UTF-16LE";
	if (text->length >= 4 && !bytes[0] && bytes[1] && !bytes[2] && bytes[3])
		return "UTF-16BE";
	return NULL;
}

static bool transcode(const char *encoding, char *in, size_t in_left, char **out, size_t out_left)
{
	iconv_t converter = iconv_open("UTF-8", encoding);

	if ((intptr_t)converter == -1)
		return false;

	const bool converted = iconv(converter, &in, &in_left, out, &out_left) != (size_t)-1;

	iconv_close(converter);
	return converted;
}

static bool convert_to_utf8(struct text *text, struct conf_error *error)
{
	const char *encoding = wide_encoding(text);

	if (!encoding)
		return true;

	const size_t room = text->length / 2 * 3; /* two bytes of UTF-16 make three at most */
	char *utf8 = malloc(room + 1), *end = utf8;

	if (!utf8)
		return refuse_for_memory(error, text->place);

	const bool converted = transcode(encoding, text->bytes, text->length, &end, room);

	free(text->bytes);
	text->bytes = utf8;
	text->length = (size_t)(end - utf8);
	return converted ||
	       refuse(error, text->place, "cannot decode it as %s; save it as UTF-8", encoding);
}

/* Drops a byte-order mark, carriage returns, and the Ctrl-Z with which DOS ended a file. */
static void tidy(struct text *text)
{
	size_t from = starts_with(text, "\xef\xbb\xbf", 3) ? 3 : 0, to = 0;

	if (text->length > from && text->bytes[text->length - 1] == '\x1a')
		text->length--;
	text->bytes[text->length] = '\0';
	if (from == 0 && !memchr(text->bytes, '\r', text->length))
		return;
	for (; from < text->length; from++) {
		if (text->bytes[from] != '\r')
			text->bytes[to++] = text->bytes[from];
		else if (text->bytes[from + 1] != '\n')
			text->bytes[to++] = '\n';
	}
	text->bytes[to] = '\0';
	text->length = to;
}

static bool check_is_text(const struct text *text, struct conf_error *error)
{
	struct place place = { text->place.file, 1 };

	if (starts_with(text, "PK\3\4", 4) || starts_with(text, "\xd0\xcf\x11\xe0", 4))
		return refuse(error, text->place,
		              "an office document or a zip archive; save it as plain text");
	if (is_gzipped(text))
		return refuse(error, text->place, "compressed; unpack it with gunzip");
	if (strlen(text->bytes) == text->length)
		return true;
	for (const char *at = text->bytes; *at; at++)
		place.line += *at == '\n';
	return refuse(error, place, "a NUL byte; the file is damaged, or is not text");
}

static char *read_text(int fd, const char *path, size_t max_bytes, bool may_be_packed,
                       struct conf_error *error)
{
	struct text text = { .place = { path, 0 } };

	if (read_bytes(&text, fd, max_bytes, error) &&
	    (!may_be_packed || !is_gzipped(&text) || unpack(&text, max_bytes, error)) &&
	    convert_to_utf8(&text, error)) {
		tidy(&text);
		if (check_is_text(&text, error))
			return text.bytes;
	}
	free(text.bytes);
	return NULL;
}

char *text_file_read(int fd, const char *path, size_t max_bytes, struct conf_error *error)
{
	return read_text(fd, path, max_bytes, false, error);
}

char *text_file_read_packed(int fd, const char *path, size_t max_bytes, struct conf_error *error)
{
	return read_text(fd, path, max_bytes, true, error);
}
