/* plugin_state.h - the plugin's state file, and whether to believe it */

#ifndef CLI_STATUS_PLUGIN_STATE_H
#define CLI_STATUS_PLUGIN_STATE_H

#include <json.h>
#include <stddef.h>

enum health {
	HEALTH_RUNNING,
	HEALTH_NOT_RUNNING,
	HEALTH_STALE,
	HEALTH_UNKNOWN, /* the file cannot be read */
};

struct plugin_state {
	char *path;
	struct json_object *root; /* NULL if there is no usable file */
	enum health health;
	char *problem; /* for the user; NULL while the plugin runs */
};

struct plugin_state plugin_state_read(const char *path);

/* Says that the plugin cannot be running, whatever the file says. */
void plugin_state_overrule(struct plugin_state *state, const char *cause);

void plugin_state_clear(struct plugin_state *state);

/* A member that is missing, or of another type, reads as NULL, NAN or no items. `object` may be
 * NULL, or no object.
 */
const char *member_text(const struct json_object *object, const char *key);
double member_number(const struct json_object *object, const char *key);
size_t member_length(const struct json_object *object, const char *key);
const struct json_object *member_item(const struct json_object *object, const char *key,
                                      size_t index);

#endif
