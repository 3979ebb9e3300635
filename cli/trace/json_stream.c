/* json_stream.c - walking through JSON that is too large to hold */

#include "cli/trace/json_stream.h"

#include <json.h>
#include <string.h>

static const char cut_short[] = "the JSON is cut short";
static const char not_json[] = "it is not valid JSON";

static bool fail(struct json_stream *stream, const char *fault)
{
	if (!stream->fault)
		stream->fault = fault;
	return false;
}

static bool refill(struct json_stream *stream)
{
	const int got = stream->more ? gzread(stream->more, stream->chunk, JSON_CHUNK_BYTES) : 0;

	if (got <= 0)
		return false;
	stream->at = stream->chunk;
	stream->end = stream->chunk + got;
	stream->total_bytes += (uint64_t)got;
	return stream->total_bytes <= JSON_MAX_BYTES ||
	       fail(stream, "larger than the limit of 256 GiB; replay a shorter period");
}

static inline bool has_more(struct json_stream *stream)
{
	return stream->at < stream->end || refill(stream);
}

static inline bool is_space(char character)
{
	return character == ' ' || character == '\n' || character == '\t' || character == '\r';
}

char json_stream_peek(struct json_stream *stream)
{
	for (; !stream->fault && has_more(stream); stream->at++) {
		if (!*stream->at)
			fail(stream, "a NUL byte; the file is damaged, or is not text");
		else if (!is_space(*stream->at))
			return *stream->at;
		stream->line += *stream->at == '\n';
	}
	return '\0';
}

bool json_stream_take(struct json_stream *stream, char wanted)
{
	if (json_stream_peek(stream) != wanted)
		return false;
	stream->at++;
	return true;
}

static bool expect(struct json_stream *stream, char wanted)
{
	return json_stream_take(stream, wanted) ||
	       fail(stream, json_stream_peek(stream) ? not_json : cut_short);
}

bool json_stream_next(struct json_stream *stream, char closer, bool is_first)
{
	return !json_stream_take(stream, closer) && !stream->fault &&
	       (is_first || expect(stream, ','));
}

/* Moves over a value, and keeps up to `room` bytes of it. Returns how many it has. */
static size_t walk_value(struct json_stream *stream, size_t room)
{
	bool in_string = false, escaped = false;
	size_t length = 0, depth = 0;

	for (json_stream_peek(stream); !stream->fault && has_more(stream); stream->at++) {
		const char character = *stream->at;

		if (in_string) {
			in_string = escaped || character != '"';
			escaped = !escaped && character == '\\';
		} else if (is_space(character) && depth) {
			stream->line += character == '\n';
			continue;
		} else if (!depth && (is_space(character) || strchr(",:]}", character))) {
			return length || fail(stream, not_json) ? length : 0;
		} else {
			in_string = character == '"';
			depth += character == '{' || character == '[';
			depth -= character == '}' || character == ']';
		}
		if (length < room)
			stream->kept[length] = character;
		length++;
	}
	fail(stream, cut_short);
	return 0;
}

bool json_stream_key(struct json_stream *stream, char key[JSON_KEY_BYTES])
{
	if (json_stream_peek(stream) != '"')
		return expect(stream, '"');

	const size_t length = walk_value(stream, JSON_KEY_BYTES);
	const size_t inner_length = length >= 2 && length <= JSON_KEY_BYTES ? length - 2 : 0;

	memcpy(key, stream->kept + 1, inner_length);
	key[inner_length] = '\0';
	return expect(stream, ':');
}

void json_stream_skip(struct json_stream *stream)
{
	walk_value(stream, 0);
}

struct json_object *json_stream_value(struct json_stream *stream)
{
	const size_t length = walk_value(stream, JSON_MAX_KEPT_BYTES);
	enum json_tokener_error status;

	if (length > JSON_MAX_KEPT_BYTES)
		fail(stream, "one field of a job is larger than the limit of 1 MiB");
	if (stream->fault)
		return NULL;
	stream->kept[length] = '\0';

	struct json_object *value = json_tokener_parse_verbose(stream->kept, &status);

	if (status != json_tokener_success)
		fail(stream, not_json);
	return value;
}
