/* sacct.c - from sacct's header and rows to jobs */

#include "cli/trace/sacct.h"

#include <math.h>
#include <string.h>

#include "cli/trace/sacct_row.h"
#include "core/online/bookkeeping/idmap.h"

enum {
	LINES_ABOVE_HEADER = 10, /* a title, or the command that was run */
	MOST_LINES_IN_ROW = 200,
};

struct reader {
	struct trace *trace;
	struct layout layout;
	const char *at; /* the start of a line */
	uint32_t line;
};

static struct span line_at(const char *at)
{
	return (struct span){ at, strcspn(at, "\n") };
}

static const char *after(struct span line)
{
	return line.start + line.length + (line.start[line.length] == '\n');
}

static void pass_over(struct reader *reader, struct span lines)
{
	for (size_t i = 0; i < lines.length; i++)
		reader->line += lines.start[i] == '\n';
	reader->line++;
	reader->at = after(lines);
}

/* Whether a line names at least two of the columns that are read, or one and nothing else. */
static bool read_header(struct layout *layout, struct span line)
{
	for (const char *separator = "|\t;,"; *separator; separator++) {
		size_t known = 0;

		if (!layout_read(layout, line, *separator))
			continue;
		for (size_t role = ROLE_FREE_TEXT; role < ROLE_COUNT; role++)
			known += layout->has[role];
		if (known >= 2)
			return true;
	}
	return false;
}

static bool find_header(struct reader *reader, struct conf_error *error)
{
	const struct place file = { reader->trace->name, 0 };
	const char *text = reader->at;

	for (size_t lines = 0; *reader->at && lines <= LINES_ABOVE_HEADER;) {
		const struct span line = line_at(reader->at);

		if (read_header(&reader->layout, line))
			return true;
		lines += span_trim(line).length > 0;
		pass_over(reader, line);
	}
	if (memchr(text, '|', (size_t)(reader->at - text)))
		return refuse(
			error, file,
			"sacct output with no header; name its columns with --columns, such as "
			"--columns JobID,User,Submit,Elapsed,Timelimit,NCPUS");
	if (memmem(text, (size_t)(reader->at - text), "---- ----", 9))
		return refuse(error, file,
		              "a table for people to read; run sacct with --parsable2");
	return refuse(error, file,
	              "neither Standard Workload Format nor the output of sacct --parsable2");
}

static bool check_columns(const struct layout *layout, struct place place, struct conf_error *error)
{
	const bool *has = layout->has;
	const char *missing = NULL;

	if (!has[ROLE_SUBMIT] && !has[ROLE_ELIGIBLE])
		missing = "Submit";
	else if (!has[ROLE_ELAPSED] && !(has[ROLE_START] && has[ROLE_END]))
		missing = "Elapsed (or Start and End)";
	else if (!has[ROLE_ALLOCATED_CPUS] && !has[ROLE_REQUESTED_CPUS] &&
	         !has[ROLE_ALLOCATED_TRES] && !has[ROLE_REQUESTED_TRES] &&
	         !has[ROLE_ALLOCATED_NODES] && !has[ROLE_REQUESTED_NODES])
		missing = "NCPUS (or AllocCPUS, or NNodes)";
	return !missing || refuse(error, place,
	                          "the column %s is missing; add it to sacct's --format", missing);
}

static bool choose_layout(struct reader *reader, const char *columns, struct conf_error *error)
{
	if (!columns)
		return find_header(reader, error) &&
		       check_columns(&reader->layout,
		                     (struct place){ reader->trace->name, reader->line }, error);

	const struct place place = { "--columns", 0 };

	if (!layout_read(&reader->layout, line_at(columns), strchr(columns, '|') ? '|' : ','))
		return refuse(error, place, "more than %d columns", SACCT_MAX_COLUMNS);
	reader->layout.separator = '|';
	return check_columns(&reader->layout, place, error);
}

/* Reads a row that newlines in its free text may have spread over several lines. It never
 * swallows a line that is a row by itself. On failure `row` has the fault of the first line.
 */
static bool read_row(const struct reader *reader, struct row *row, struct span *lines)
{
	const struct layout *layout = &reader->layout;
	struct span joined = *lines;
	struct row trial;

	if (row_read(row, layout, joined) == ROW_GOOD)
		return true;
	if (!layout->has[ROLE_FREE_TEXT] || !memchr(joined.start, layout->separator, joined.length))
		return false;
	for (size_t count = 1; count < MOST_LINES_IN_ROW && *after(joined); count++) {
		const struct span next = line_at(after(joined));

		if (row_read(&trial, layout, next) == ROW_GOOD)
			return false;
		joined.length += 1 + next.length;

		const enum row_status status = row_read(&trial, layout, joined);

		if (status == ROW_GOOD) {
			*row = trial;
			*lines = joined;
			return true;
		}
		if (status == ROW_BAD && count > 2)
			return false;
	}
	return false;
}

/* The first that is known and above 0, else 0. */
static double first_positive(double a, double b)
{
	return a > 0 ? a : b > 0 ? b : 0;
}

static struct shape shape_of(const struct row *row)
{
	const double *values = row->values;
	const double cpus = first_positive(
		first_positive(values[ROLE_ALLOCATED_CPUS], values[ROLE_ALLOCATED_TRES]),
		first_positive(values[ROLE_REQUESTED_CPUS], values[ROLE_REQUESTED_TRES]));
	const double nodes = first_positive(
		first_positive(values[ROLE_ALLOCATED_NODES],
	                       sacct_tres_count(row->texts[ROLE_ALLOCATED_TRES], "node=")),
		first_positive(values[ROLE_REQUESTED_NODES],
	                       sacct_tres_count(row->texts[ROLE_REQUESTED_TRES], "node=")));

	return (struct shape){ (uint32_t)(cpus < nodes ? 0 : cpus), (uint32_t)nodes };
}

/* Users need only be told apart, so a hash of the name will do. */
static uint32_t user_of(struct span name)
{
	uint64_t hash = 0;

	for (size_t i = 0; i < name.length; i++)
		hash = idmap_mix(hash, (unsigned char)name.start[i]);
	return (uint32_t)hash;
}

static bool add_job(struct reader *reader, const struct row *row, struct conf_error *error)
{
	struct trace *trace = reader->trace;
	const bool *has = reader->layout.has;
	const double *values = row->values;
	const struct trace_job job = {
		.submit_seconds = fmax(values[ROLE_SUBMIT], values[ROLE_ELIGIBLE]),
		.run_seconds = first_positive(isnan(values[ROLE_ELAPSED])
		                                      ? values[ROLE_END] - values[ROLE_START]
		                                      : values[ROLE_ELAPSED],
		                              0),
		.limit_seconds = values[ROLE_LIMIT] > 0 ? values[ROLE_LIMIT] : INFINITY,
		.shape = shape_of(row),
		.user = user_of(row->texts[ROLE_USER]),
		.line = reader->line,
	};
	const bool started = !has[ROLE_START] || !isnan(values[ROLE_START]);
	const bool ended =
		!(values[ROLE_STATE] > 0) && (!has[ROLE_END] || !isnan(values[ROLE_END]));

	if (values[ROLE_JOB_ID] > 0)
		trace->skipped[SKIP_STEP]++;
	else if (!started || isnan(job.submit_seconds))
		trace->skipped[SKIP_NEVER_RAN]++;
	else if (!ended)
		trace->skipped[SKIP_UNFINISHED]++;
	else
		return trace_add(trace, &job, error);
	return true;
}

/* Whether a line that is no row is harmless: blank, a comment, a header again where dumps were
 * joined, or a scrap of the free text that begins or ends each row.
 */
static bool is_filler(const struct layout *layout, struct span line)
{
	const char separators[] = { layout->separator, ' ', '\t', '\0' };
	struct layout header;
	size_t separator_count = 0;

	if (strspn(line.start, separators) >= line.length || !span_trim(line).length ||
	    *line.start == '#' || read_header(&header, line))
		return true;
	for (size_t i = 0; i < line.length; i++)
		separator_count += line.start[i] == layout->separator;
	return 2 * separator_count < layout->column_count &&
	       (layout->columns[0]->role == ROLE_FREE_TEXT ||
	        layout->columns[layout->column_count - 1]->role == ROLE_FREE_TEXT);
}

bool sacct_parse(struct trace *trace, const char *text, const char *columns,
                 struct conf_error *error)
{
	struct reader reader = { .trace = trace, .at = text, .line = 1 };
	struct row row;

	if (!choose_layout(&reader, columns, error))
		return false;
	while (*reader.at) {
		struct span lines = line_at(reader.at);

		if (read_row(&reader, &row, &lines)) {
			if (!add_job(&reader, &row, error))
				return false;
		} else if (!is_filler(&reader.layout, lines)) {
			trace_skip_malformed(
				trace, reader.line, row.fault,
				excerpt_of_span(row.faulty_text.start, row.faulty_text.length)
					.text);
		}
		pass_over(&reader, lines);
	}
	return true;
}
