/* constraint.c - the nodes that meet a job's --constraint
 *
 * As in Slurm, & and | bind equally and are read from left to right. A term with a count needs
 * only some of the job's nodes to have the feature, so it rules no node out. Within brackets the
 * job's nodes come from any of the terms.
 */

#include "cli/slurm_conf/constraint.h"

#include <string.h>

enum {
	MAX_DEPTH = 16
};

static const char operators[] = "&,|()[]*";

/* One node's way through an expression. */
struct walk {
	const char *at;
	const struct site_node *node;
	enum constraint_reading reading;
};

static bool meets_terms(struct walk *walk, char closer, unsigned depth);

static void note(struct walk *walk, enum constraint_reading reading)
{
	if (reading > walk->reading)
		walk->reading = reading;
}

static bool meets_term(struct walk *walk, unsigned depth)
{
	const char *start = walk->at;

	if ((*start == '(' || *start == '[') && depth < MAX_DEPTH) {
		walk->at++;
		if (*start == '[')
			note(walk, CONSTRAINT_LOOSENED);
		return meets_terms(walk, *start == '(' ? ')' : ']', depth + 1);
	}
	walk->at += strcspn(start, operators);
	if (walk->at == start)
		note(walk, CONSTRAINT_INVALID);
	return site_node_has_feature(walk->node, start, (size_t)(walk->at - start));
}

static bool skip_count(struct walk *walk)
{
	if (*walk->at != '*')
		return false;

	const size_t digits = strspn(++walk->at, "0123456789");

	note(walk, digits ? CONSTRAINT_LOOSENED : CONSTRAINT_INVALID);
	walk->at += digits;
	return true;
}

/* Reads up to and over `closer`. */
static bool meets_terms(struct walk *walk, char closer, unsigned depth)
{
	const bool in_brackets = closer == ']';
	bool meets = false, any = true;

	while (walk->reading != CONSTRAINT_INVALID) {
		bool term = meets_term(walk, depth);

		if (skip_count(walk) && !in_brackets)
			term = true;
		meets = any ? meets || term : meets && term;

		const char next = *walk->at;

		walk->at += next != '\0';
		if (next == closer)
			break;
		if (!next || !strchr("&,|", next))
			note(walk, CONSTRAINT_INVALID);
		any = next == '|' || in_brackets;
	}
	return meets;
}

enum constraint_reading constraint_nodes(const struct site_conf *conf, const char *constraint,
                                         struct nodeset *nodes)
{
	struct walk walk = { .reading = CONSTRAINT_EXACT };
	bool meets = true;

	nodeset_clear(nodes);
	for (size_t i = 0; i < conf->node_count; i++) {
		const struct site_node *node = &conf->nodes[i];

		if (*constraint && (i == 0 || node->features != node[-1].features)) {
			walk = (struct walk){ constraint, node, CONSTRAINT_EXACT };
			meets = meets_terms(&walk, '\0', 0) && walk.reading != CONSTRAINT_INVALID;
		}
		if (meets)
			nodeset_add(nodes, i);
	}
	return walk.reading;
}
