/* energy_conf.c - energy.conf, read and checked */

#include "conf/energy_conf.h"

#include <string.h>
#include <strings.h>

#include "conf/host_list.h"
#include "conf/name_table.h"
#include "conf/settings.h"
#include "core/array.h"

/* The public view, and the arrays behind it. */
struct store {
	struct energy_conf conf;
	struct node_class *classes;
	struct node *nodes;
	size_t node_capacity;
	struct name_table node_names, class_names;
	char *metrics_file;
	bool has_default;
	uint32_t default_class;
};

struct reader {
	struct store *store;
	const struct document *document;
	const config_setting_t *entries;
	struct conf_error *error;
};

static const struct store *store_of(const struct energy_conf *conf)
{
	return (const struct store *)conf;
}

static bool is_default(const char *names)
{
	return strcasecmp(names, "DEFAULT") == 0;
}

static struct place place_of_names(const struct reader *reader, uint32_t class_index)
{
	const config_setting_t *entry = config_setting_get_elem(reader->entries, class_index);

	return document_place(reader->document, config_setting_get_member(entry, "names"));
}

static bool refuse_repeat(const struct reader *reader, const char *name, uint32_t class_index,
                          uint32_t first_class_index)
{
	const struct place first = place_of_names(reader, first_class_index);

	return refuse(reader->error, place_of_names(reader, class_index),
	              "%s is named twice, first at %.200s:%zu; keep one", name, first.file,
	              first.line);
}

static bool add_default(const struct reader *reader, uint32_t class_index)
{
	struct store *store = reader->store;

	if (store->has_default)
		return refuse_repeat(reader, "DEFAULT", class_index, store->default_class);
	store->has_default = true;
	store->default_class = class_index;
	return true;
}

static bool add_node(const struct reader *reader, const char *name, uint32_t class_index)
{
	struct store *store = reader->store;
	uint32_t node;

	if (is_default(name))
		return refuse(reader->error, place_of_names(reader, class_index),
		              "DEFAULT must stand alone in names");

	struct node *nodes = array_reserve(store->nodes, &store->node_capacity,
	                                   store->node_names.count + 1, sizeof(*nodes));

	if (nodes)
		store->nodes = nodes;
	switch (nodes ? name_table_add(&store->node_names, name, &node) : NAME_NO_MEMORY) {
	case NAME_NEW:
		nodes[node] = (struct node){ class_index, NODE_ALWAYS_ON };
		return true;
	case NAME_KNOWN:
		return refuse_repeat(reader, name, class_index, nodes[node].class_index);
	default:
		return refuse_for_memory(reader->error, place_of_names(reader, class_index));
	}
}

static bool add_nodes(const struct reader *reader, const char *names, uint32_t class_index)
{
	struct host_list list;
	const size_t name_count = host_list_open(&list, names);
	bool added = reader->store->node_names.count + name_count <= CONF_MAX_NODES ||
	             refuse(reader->error, place_of_names(reader, class_index),
	                    "the file names more than the limit of %d nodes", CONF_MAX_NODES);

	for (const char *name; added && (name = host_list_next(&list));)
		added = add_node(reader, name, class_index);
	host_list_close(&list);
	if (list.fault)
		return refuse(reader->error, place_of_names(reader, class_index),
		              "names = \"%s\" is not a usable host list: %s",
		              excerpt_of(names).text, list.fault);
	return added;
}

static bool add_entry(const struct reader *reader, uint32_t class_index)
{
	struct store *store = reader->store;
	const config_setting_t *setting = settings_read_entry(
		reader->document, config_setting_get_elem(reader->entries, class_index),
		&store->classes[class_index], reader->error);

	if (!setting)
		return false;

	const char *text = config_setting_get_string(setting), *names = text ? text : "";
	uint32_t number;

	if (is_default(names) ? !add_default(reader, class_index)
	                      : !add_nodes(reader, names, class_index))
		return false;
	/* No two entries that got this far have the same `names`, so `number` is class_index. */
	return name_table_add(&store->class_names, names, &number) == NAME_NEW ||
	       refuse_for_memory(reader->error, place_of_names(reader, class_index));
}

static bool add_metrics_file(const struct reader *reader)
{
	struct store *store = reader->store;
	const char *path;

	if (!settings_read_metrics_file(reader->document, &path, reader->error))
		return false;
	store->conf.metrics_file = store->metrics_file = path ? strdup(path) : NULL;
	return !path || store->metrics_file ||
	       refuse_for_memory(reader->error, document_place(reader->document, reader->entries));
}

static bool fill(struct store *store, const struct document *document, struct conf_error *error)
{
	const struct reader reader = { store, document, settings_read_top(document, error), error };

	if (!reader.entries || !settings_read_policy(document, &store->conf, error) ||
	    !add_metrics_file(&reader))
		return false;

	const uint32_t class_count = (uint32_t)config_setting_length(reader.entries);

	store->classes = calloc(class_count, sizeof(*store->classes));
	if (!store->classes)
		return refuse_for_memory(error, document_place(document, reader.entries));
	for (uint32_t class_index = 0; class_index < class_count; class_index++) {
		if (!add_entry(&reader, class_index))
			return false;
	}
	store->conf.cluster = (struct cluster){ store->classes, class_count, store->nodes,
		                                store->node_names.count };
	store->conf.node_names = store->node_names.names;
	store->conf.class_names = store->class_names.names;
	return true;
}

struct energy_conf *energy_conf_read(const char *path, struct conf_error *error)
{
	struct store *store = calloc(1, sizeof(*store));

	if (!store) {
		refuse_for_memory(error, (struct place){ path, 0 });
		return NULL;
	}

	struct document *document = document_read(path, error);
	const bool filled = document && fill(store, document, error);

	document_destroy(document);
	if (filled)
		return &store->conf;
	energy_conf_destroy(&store->conf);
	return NULL;
}

void energy_conf_destroy(struct energy_conf *conf)
{
	struct store *store = (struct store *)conf;

	if (!store)
		return;
	name_table_clear(&store->node_names);
	name_table_clear(&store->class_names);
	free(store->metrics_file);
	free(store->classes);
	free(store->nodes);
	free(store);
}

bool energy_conf_find_node(const struct energy_conf *conf, const char *node_name, uint32_t *node)
{
	return name_table_find(&store_of(conf)->node_names, node_name, node);
}

bool energy_conf_find_class(const struct energy_conf *conf, const char *node_name,
                            uint32_t *class_index)
{
	const struct store *store = store_of(conf);
	uint32_t node;

	if (energy_conf_find_node(conf, node_name, &node))
		*class_index = store->nodes[node].class_index;
	else if (store->has_default)
		*class_index = store->default_class;
	else
		return false;
	return true;
}
