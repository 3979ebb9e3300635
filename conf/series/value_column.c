/* value_column.c - which column of a series file holds the values */

#include "conf/series/value_column.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "conf/series/heading.h"

struct search {
	const struct series_table *table;
	enum objective objective;
	struct heading choice;
};

typedef bool column_test(const struct search *search, size_t column);

struct matches {
	size_t count, last;
	char list[800];
};

static bool may_hold_values(const struct search *search, size_t column)
{
	return search->table->columns[column].kind == COLUMN_NUMBER;
}

static bool suits(const struct search *search, size_t column, enum objective objective)
{
	const struct heading heading = heading_of(search->table->columns[column].name);

	return may_hold_values(search, column) && heading_suits(&heading, objective);
}

static bool suits_objective(const struct search *search, size_t column)
{
	return suits(search, column, search->objective);
}

/* Prices are never taken for carbon, nor carbon for prices, unless they are asked for by name. */
static bool has_plain_numbers(const struct search *search, size_t column)
{
	return search->table->columns[column].has_number &&
	       !suits(search, column, OBJECTIVE_COST) && !suits(search, column, OBJECTIVE_CO2);
}

static bool has_chosen_name(const struct search *search, size_t column)
{
	return search->table->columns[column].kind != COLUMN_TIME &&
	       strcmp(heading_of(search->table->columns[column].name).text, search->choice.text) ==
	               0;
}

static bool has_chosen_number(const struct search *search, size_t column)
{
	char *end;

	return may_hold_values(search, column) &&
	       strtoul(search->choice.text, &end, 10) == column + 1 && !*end;
}

static bool has_chosen_part(const struct search *search, size_t column)
{
	return may_hold_values(search, column) &&
	       strstr(heading_of(search->table->columns[column].name).text, search->choice.text);
}

/* Long names that all end alike are listed without that end. */
static size_t shown_length(const char *name, size_t column_count)
{
	const char *unit_end = strchr(name, ']');

	return unit_end && column_count > 8 ? (size_t)(unit_end + 1 - name) : strlen(name);
}

static struct matches find_matches(const struct search *search, column_test *test)
{
	const struct series_table *table = search->table;
	struct matches matches = { 0 };
	size_t used = 0;

	for (size_t i = 0; i < table->column_count; i++) {
		const char *name = table->columns[i].name;
		const struct excerpt shown =
			excerpt_of_span(name, shown_length(name, table->column_count));
		const size_t room = sizeof(matches.list) - used;

		if (!test(search, i))
			continue;
		if (room > 2 * sizeof(shown))
			used += (size_t)snprintf(matches.list + used, room, "%s%zu \"%s\"",
			                         used ? ", " : "", i + 1, shown.text);
		else
			snprintf(matches.list + used, room, ", and more");
		matches.count++;
		matches.last = i;
	}
	return matches;
}

bool value_column_find(const struct series_table *table, enum objective objective,
                       const char *choice, size_t *column, struct conf_error *error)
{
	static column_test *const by_choice[] = { has_chosen_name, has_chosen_number,
		                                  has_chosen_part, NULL };
	static column_test *const by_content[] = { suits_objective, has_plain_numbers, NULL };
	const struct search search = { table, objective, heading_of(choice ? choice : "") };
	const char *word = objective == OBJECTIVE_COST ? "price" : "co2";
	struct matches matches = { 0 };

	for (column_test *const *test = choice ? by_choice : by_content; *test && !matches.count;
	     test++)
		matches = find_matches(&search, *test);
	*column = matches.last;
	if (matches.count == 1)
		return true;
	if (matches.count > 1)
		return refuse(
			error, table->header,
			"several columns could be meant; give the number, the name or a part "
			"of the name of one to --%s-column, or to %s_column in energy.conf: %s",
			word, word, matches.list);
	matches = find_matches(&search, may_hold_values);
	if (!matches.count)
		return refuse(error, table->header, "no column holds numbers");
	if (choice)
		return refuse(error, table->header, "there is no column \"%s\"; there are: %s",
		              excerpt_of(choice).text, matches.list);
	return refuse(error, table->header,
	              "no column seems to hold %s; if one does, name it in --%s-column, or in "
	              "%s_column in energy.conf: %s",
	              objective == OBJECTIVE_COST ? "prices" : "carbon intensity", word, word,
	              matches.list);
}
