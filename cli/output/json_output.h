/* json_output.h - building a JSON result, and printing it */

#ifndef CLI_OUTPUT_JSON_OUTPUT_H
#define CLI_OUTPUT_JSON_OUTPUT_H

#include <stdbool.h>
#include <stdint.h>

#include <json.h>

struct json_object *json_root(void);

/* Each adds a member to an object, or with a NULL key an item to an array. The key must outlive
 * the object. All exit without memory.
 */
struct json_object *json_add_object(struct json_object *parent, const char *key);
struct json_object *json_add_array(struct json_object *parent, const char *key);
void json_add_bool(struct json_object *parent, const char *key, bool value);
void json_add_count(struct json_object *parent, const char *key, uint64_t count);

/* Reads back as the very same double; null if it is not finite. */
void json_add_number(struct json_object *parent, const char *key, double number);

/* A byte that is not UTF-8 becomes U+FFFD; NULL becomes null. */
void json_add_text(struct json_object *parent, const char *key, const char *text);

/* Prints to standard output, and frees `root`. */
void json_print(struct json_object *root);

/* The same for a root with other members whose last, `key`, is an array too long to hold in
 * memory. Each item is made by json_root(), and is freed once printed.
 */
struct json_stream {
	bool has_items;
};

struct json_stream json_stream_open(struct json_object *root, const char *key);
void json_stream_add(struct json_stream *stream, struct json_object *item);
void json_stream_close(const struct json_stream *stream);

#endif
