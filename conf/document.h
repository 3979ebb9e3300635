/* document.h - a libconfig file and all that it includes, parsed without risk */

#ifndef CONF_DOCUMENT_H
#define CONF_DOCUMENT_H

#include <libconfig.h>

#include "conf/refusal.h"

struct document;

/* Every number in the result is a CONFIG_TYPE_FLOAT. Returns NULL and fills `error` on failure. */
struct document *document_read(const char *path, struct conf_error *error);
void document_destroy(struct document *document);

const config_setting_t *document_root(const struct document *document);

/* Where a setting was written. Good for as long as the document. */
struct place document_place(const struct document *document, const config_setting_t *setting);

#endif
