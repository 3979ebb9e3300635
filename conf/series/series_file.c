/* series_file.c - a CSV file of prices or carbon intensities, as people download it */

#include "conf/series/series_file.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "conf/limits.h"
#include "conf/number.h"
#include "conf/series/heading.h"
#include "conf/series/samples.h"
#include "conf/series/value_column.h"
#include "conf/text_file.h"
#include "conf/utf8.h"
#include "core/array.h"

static const double LARGEST_VALUE = 1e9;

struct reader {
	const struct series_file *file;
	struct conf_error *error;
	char *text;
	bool ends_mid_line;
	struct series_table table;
	size_t value_column;
	struct heading unit;
	struct samples samples;
	bool has_local_times;
	struct time_zone zone;
};

static bool read_text(struct reader *reader)
{
	const struct series_file *file = reader->file;
	const struct place place = { file->path, 0 };
	const int fd = open(file->path,
	                    O_RDONLY | O_NOCTTY | O_CLOEXEC | (file->may_be_pipe ? 0 : O_NONBLOCK));
	struct stat status;

	if (fd < 0)
		return refuse(reader->error, place, "cannot read it: %s", strerror(errno));
	if (file->may_be_pipe || (fstat(fd, &status) == 0 && S_ISREG(status.st_mode)))
		reader->text =
			text_file_read_packed(fd, file->path, SERIES_MAX_BYTES, reader->error);
	else
		refusal_write(reader->error, place, "cannot read it: it is not a regular file");
	close(fd);
	if (!reader->text)
		return false;
	reader->ends_mid_line = *reader->text && reader->text[strlen(reader->text) - 1] != '\n';
	return true;
}

/* The unit may also stand in a title above the header. */
static bool find_columns(struct reader *reader)
{
	const struct series_file *file = reader->file;

	if (!series_table_open(&reader->table, reader->text, file->path, reader->error) ||
	    !value_column_find(&reader->table, file->objective, file->column, &reader->value_column,
	                       reader->error))
		return false;

	const struct heading title = heading_of(reader->table.title);

	reader->unit = heading_of(reader->table.columns[reader->value_column].name);
	if (!heading_has_unit(&reader->unit) && heading_has_unit(&title) &&
	    heading_suits(&title, file->objective))
		reader->unit = title;
	return true;
}

static const char *cell_of(const struct csv_row *row, size_t column)
{
	return column < row->field_count ? row->fields[column] : "";
}

/* Downloads that were joined repeat the header. */
static bool is_header(const struct reader *reader)
{
	const struct series_table *table = &reader->table;
	const char *cell = cell_of(&table->row, reader->value_column);

	return *cell && strstr(table->columns[reader->value_column].name, cell) &&
	       number_parse(cell, false, &(double){ 0 }) == NUMBER_INVALID;
}

static bool add_sample(struct reader *reader)
{
	const struct series_table *table = &reader->table;
	const struct csv_row *row = &table->row;
	struct samples *samples = &reader->samples;
	struct sample sample = { .cell = cell_of(row, reader->value_column),
		                 .line = (uint32_t)row->place.line };

	if (table->has_header && row->field_count > table->column_count)
		return refuse(
			reader->error, row->place,
			"%zu fields, where the header has %zu; put a value that holds a %c in "
			"\"quotes\"",
			row->field_count, table->column_count, row->delimiter);
	if (!series_table_time(table, &sample.time))
		return is_header(reader) ||
		       refuse(reader->error, row->place, SERIES_NOT_A_TIME "%s",
		              excerpt_of(cell_of(row, table->time_column)).text,
		              !*row->at && reader->ends_mid_line ? "; is the file cut short?" : "");
	if (series_cell_is_empty(sample.cell))
		return true;
	if (samples->count == SERIES_MAX_STEPS)
		return refuse(reader->error, row->place, "more than the limit of %d rows",
		              SERIES_MAX_STEPS);
	if (!GROW(samples->items, samples->capacity, samples->count))
		return refuse_for_memory(reader->error, row->place);
	samples->items[samples->count++] = sample;
	reader->has_local_times |= sample.time.is_local;
	return true;
}

static bool read_rows(struct reader *reader)
{
	struct csv_row *row = &reader->table.row;

	while (*row->at) {
		csv_row_skip_remark(row);
		if (!csv_row_split(row, reader->error) || (row->field_count && !add_sample(reader)))
			return false;
	}
	return reader->samples.count ||
	       refuse(reader->error, reader->table.header, "column %zu, \"%s\", has no values",
	              reader->value_column + 1,
	              excerpt_of(reader->table.columns[reader->value_column].name).text);
}

/* From the first value that leaves no doubt, else from the delimiter. */
static char decimal_mark(const struct reader *reader)
{
	bool has_point = false;

	for (size_t i = 0; i < reader->samples.count; i++) {
		const char *cell = reader->samples.items[i].cell;
		const char *point = strrchr(cell, '.'), *comma = strrchr(cell, ',');

		if ((point || comma) && number_parse(cell, true, &(double){ 0 }) == NUMBER_READ)
			return point && (!comma || point > comma) ? '.' : ',';
		has_point |= point != NULL;
	}
	return has_point || reader->table.row.delimiter == ',' ? '.' : ',';
}

static bool parse_value(const char *cell, char mark, double *value)
{
	const enum number_reading reading = number_parse(cell, mark == ',', value);
	char *rest;

	if (reading != NUMBER_AMBIGUOUS)
		return reading == NUMBER_READ;

	/* Three digits follow its only mark. */
	const double whole = (double)strtol(cell, &rest, 10);
	const double thousands = 1e3 * whole + copysign((double)strtol(rest + 1, NULL, 10), whole);

	*value = *rest == mark ? thousands / 1e3 : thousands;
	return true;
}

static bool read_values(struct reader *reader)
{
	const enum objective objective = reader->file->objective;
	const double factor = heading_factor(&reader->unit, objective);
	const char mark = decimal_mark(reader);

	for (size_t i = 0; i < reader->samples.count; i++) {
		struct sample *sample = &reader->samples.items[i];
		const struct place place = { reader->file->path, sample->line };

		if (!parse_value(sample->cell, mark, &sample->value))
			return refuse(reader->error, place,
			              "\"%s\" is not a number; leave it empty if there is no value",
			              excerpt_of(sample->cell).text);
		sample->value = sample->value * factor + 0.0; /* -0 becomes 0 */
		if (fabs(sample->value) > LARGEST_VALUE ||
		    (objective == OBJECTIVE_CO2 && sample->value < 0))
			return refuse(reader->error, place,
			              "%s cannot be %s; leave it empty if there is no value",
			              excerpt_of(sample->cell).text,
			              objective == OBJECTIVE_CO2 ? "a carbon intensity"
			                                         : "a price");
	}
	return true;
}

/* SMARD gives German time without saying so, and ends each heading with its resolution. */
static const char *likeliest_zone(const struct reader *reader)
{
	const char *heading = reader->unit.text;
	const char *after_unit = strstr(heading, "wh] ");

	return after_unit && (strstr(after_unit, "aufl") || strstr(after_unit, "resolutions"))
	               ? "CET"
	               : NULL;
}

/* Where clocks change in the file, the hour at which they do can tell its zone. */
static void guess_zone(struct reader *reader)
{
	const char *const names[] = { likeliest_zone(reader), "UTC", "CET", "WET", "EET" };
	uint64_t fewest_faults = UINT64_MAX;
	struct conf_error ignored;
	struct time_zone zone;

	for (size_t i = 0; i < sizeof(names) / sizeof(*names) && fewest_faults; i++) {
		time_zone_find(names[i], &zone);

		const uint64_t faults = samples_place(&reader->samples, &zone, &ignored);

		if (faults < fewest_faults && (i == 0 || faults < SAMPLE_IMPOSSIBLE)) {
			fewest_faults = faults;
			reader->zone = zone;
		}
	}
}

static bool place_samples(struct reader *reader)
{
	const struct series_table *table = &reader->table;
	const char *stated = reader->file->time_zone;

	if (reader->has_local_times &&
	    !heading_find_zone(table->columns[table->time_column].name, &reader->zone)) {
		if (!stated)
			guess_zone(reader);
		else if (!time_zone_find(stated, &reader->zone))
			return refuse(reader->error, table->header, "there is no time zone \"%s\"",
			              excerpt_of(stated).text);
	}
	return samples_place(&reader->samples, &reader->zone, reader->error) < SAMPLE_IMPOSSIBLE;
}

static struct loaded_series *lay_out(struct reader *reader)
{
	const struct column *columns = reader->table.columns;
	const struct heading time_heading = heading_of(columns[reader->table.time_column].name);
	struct loaded_series *loaded =
		samples_lay_out(&reader->samples, heading_marks_ends(&time_heading), reader->error);

	if (!loaded)
		return NULL;
	utf8_escape(loaded->column, sizeof(loaded->column), columns[reader->value_column].name);
	snprintf(loaded->currency, sizeof(loaded->currency), "%s", heading_currency(&reader->unit));
	utf8_escape(loaded->time_zone, sizeof(loaded->time_zone), reader->zone.name);
	loaded->ends_mid_line = reader->ends_mid_line;
	return loaded;
}

struct loaded_series *series_file_read(const struct series_file *file, struct conf_error *error)
{
	struct reader *reader = calloc(1, sizeof(*reader));
	struct loaded_series *loaded = NULL;

	if (!reader) {
		refuse_for_memory(error, (struct place){ file->path, 0 });
		return NULL;
	}
	reader->file = file;
	reader->error = error;
	reader->samples.path = file->path;
	if (read_text(reader) && find_columns(reader) && read_rows(reader) && read_values(reader) &&
	    samples_choose_order(&reader->samples, error) && place_samples(reader))
		loaded = lay_out(reader);
	free(reader->samples.items);
	free(reader->text);
	free(reader);
	return loaded;
}
