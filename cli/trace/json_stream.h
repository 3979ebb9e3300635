/* json_stream.h - walking through JSON that is too large to hold
 *
 * This only finds where values start and end. json-c reads those that are kept.
 */

#ifndef CLI_TRACE_JSON_STREAM_H
#define CLI_TRACE_JSON_STREAM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zlib.h>

enum {
	JSON_CHUNK_BYTES = 1 << 16,
	JSON_MAX_KEPT_BYTES = 1 << 20, /* of one value */
	JSON_KEY_BYTES = 32,
};

#define JSON_MAX_BYTES (UINT64_C(256) << 30)

struct json_stream {
	const char *at, *end; /* what has been read and not yet used */
	gzFile more;          /* NULL if that is all */
	uint32_t line;
	uint64_t total_bytes;
	const char *fault; /* why the walk ended early; else NULL */
	char chunk[JSON_CHUNK_BYTES];
	char kept[JSON_MAX_KEPT_BYTES + 1];
};

/* The next character that is not white space, which stays in the stream. NUL at its end. */
char json_stream_peek(struct json_stream *stream);

/* Takes that character if it is `wanted`. */
bool json_stream_take(struct json_stream *stream, char wanted);

/* Within an object or array: moves to its next item, or over its `closer` and returns false. */
bool json_stream_next(struct json_stream *stream, char closer, bool is_first);

/* Takes `"key":`. A key that is too long comes back empty. */
bool json_stream_key(struct json_stream *stream, char key[JSON_KEY_BYTES]);

/* Each moves over a value. The second returns it, for the caller to put; NULL for null or a fault.
 */
void json_stream_skip(struct json_stream *stream);
struct json_object *json_stream_value(struct json_stream *stream);

#endif
