/* gantt.c - a plan's schedule as a chart in HTML */

#include "cli/batch/gantt.h"

#include <math.h>
#include <stdlib.h>

#include "cli/output/figures.h"
#include "cli/output/html.h"
#include "cli/output/message.h"
#include "conf/slurm_time.h"
#include "core/array.h"

enum {
	MAX_ROWS = 96,
	MAX_BARS = 20000,
	MAX_TICKS = 8,
	COLOUR_COUNT = 6,
	LANES_PER_GPU = 28,
};

const char gantt_style[] =
	".gantt{display:grid;grid-template-columns:max-content 1fr;gap:3px 12px;margin-right:2.5em}"
	".node{align-self:center;font-size:13px;line-height:1.2;max-width:16em;overflow:hidden}"
	".node small{display:block;color:#5c6670}"
	".track{position:relative;height:34px;background:#eef1f3;overflow:hidden}"
	".track.shared{height:60px}"
	".track i{position:absolute;display:flex;align-items:center;container-type:size;"
	"box-sizing:border-box;min-width:1px;box-shadow:inset -.5px -.5px #fff;color:#fff;"
	"font:12px sans-serif;white-space:nowrap;overflow:hidden}"
	".track b{font-weight:400;padding:0 4px;overflow:hidden;text-overflow:ellipsis}"
	"@container (max-width:22px) or (max-height:12px){.track b{display:none}}"
	".track i:hover{filter:brightness(1.25)}"
	".c0{background:#1f6f8b}.c1{background:#2e7d5b}.c2{background:#a85a1a}"
	".c3{background:#6b54a3}.c4{background:#a63d5b}.c5{background:#63701f}"
	".busy{background:repeating-linear-gradient(45deg,#6d767e 0 4px,#7f8890 4px 8px)}"
	".axis{position:relative;height:20px;font-size:12px;color:#5c6670}"
	".axis span{position:absolute;border-left:1px solid #9aa3ab;padding:3px 0 0 3px}";

struct bar {
	struct share share;
	size_t job; /* SIZE_MAX for one that was running already */
	double start_seconds, end_seconds;
};

struct chart {
	const struct proposal *proposal;
	const struct cluster *cluster;
	FILE *stream;
	double span_seconds;
	struct nodeset *drawn;
	struct bar *bars;
	size_t bar_count, bar_capacity;
	bool cut_short;
};

/* Every node of a small cluster; of a large one, working nodes at even steps. */
static void choose_rows(struct chart *chart)
{
	const struct plan *plan = chart->proposal->plan;
	const size_t working_count = nodeset_count(plan->working_set);
	size_t share_count = 0, seen = 0;

	for (size_t job = 0; job < chart->proposal->workload->batch.job_count; job++)
		share_count += plan->placements[job].share_count;

	const size_t step = (size_t)fmax(1, ceil(fmax((double)working_count / MAX_ROWS,
	                                              2.0 * (double)share_count / MAX_BARS)));
	const bool draw_all = step == 1 && chart->cluster->node_count <= MAX_ROWS;

	for (size_t node = 0; node < chart->cluster->node_count; node++) {
		if (draw_all || (nodeset_has(plan->working_set, node) && seen++ % step == 0))
			nodeset_add(chart->drawn, node);
	}
}

static void add_bar(struct chart *chart, struct bar bar)
{
	if (!nodeset_has(chart->drawn, bar.share.node))
		return;
	if (chart->bar_count == MAX_BARS) {
		chart->cut_short = true;
		return;
	}
	chart->bars = must(array_reserve(chart->bars, &chart->bar_capacity, chart->bar_count + 1,
	                                 sizeof(bar)));
	chart->bars[chart->bar_count++] = bar;
}

static int by_node_and_start(const void *left, const void *right)
{
	const struct bar *a = left, *b = right;

	if (a->share.node != b->share.node)
		return a->share.node < b->share.node ? -1 : 1;
	if (a->start_seconds != b->start_seconds)
		return a->start_seconds < b->start_seconds ? -1 : 1;
	return (a->job > b->job) - (a->job < b->job);
}

static void collect_bars(struct chart *chart)
{
	const struct batch *batch = &chart->proposal->workload->batch;
	const struct plan *plan = chart->proposal->plan;

	for (size_t i = 0; i < batch->booking_count; i++)
		add_bar(chart, (struct bar){ batch->bookings[i].share, SIZE_MAX, 0,
		                             batch->bookings[i].end_seconds });
	for (size_t job = 0; job < batch->job_count; job++) {
		const struct placement *placement = &plan->placements[job];

		for (size_t i = 0; i < placement->share_count; i++)
			add_bar(chart,
			        (struct bar){ plan->shares[placement->first_share + i], job,
			                      placement->start_seconds, placement->end_seconds });
	}
	if (chart->bars)
		qsort(chart->bars, chart->bar_count, sizeof(*chart->bars), by_node_and_start);
}

/* A row has a lane for each of its node's CPUs, or for each slice of its GPUs. */
struct row {
	bool of_gpus;
	uint32_t lane_count;
	double *free_at_seconds; /* for each lane */
};

static uint32_t lanes_of(const struct row *row, struct share share)
{
	const uint32_t lane_parts = GPU_PARTS / LANES_PER_GPU;

	if (!row->of_gpus || !share.gpu_parts)
		return row->of_gpus ? 0 : share.cpus;
	return share.gpu_parts > lane_parts ? share.gpu_parts / lane_parts : 1;
}

/* Draws the part of a bar that lies on `lane_count` lanes from `first_lane`. */
static void print_block(const struct chart *chart, const struct row *row, const struct bar *bar,
                        uint32_t first_lane, uint32_t lane_count)
{
	const double lanes = row->lane_count;
	const double end_seconds = fmin(bar->end_seconds, chart->span_seconds);
	const bool is_booking = bar->job == SIZE_MAX;
	const char *id = is_booking ? "busy" : chart->proposal->workload->job_ids[bar->job];

	if (is_booking)
		fputs("<i class=\"busy\"", chart->stream);
	else
		fprintf(chart->stream, "<i class=\"c%zu\"", bar->job % COLOUR_COUNT);
	fprintf(chart->stream,
	        " style=\"left:%.3f%%;width:%.3f%%;top:%.2f%%;height:%.2f%%\" title=\"",
	        100 * bar->start_seconds / chart->span_seconds,
	        100 * (end_seconds - bar->start_seconds) / chart->span_seconds,
	        100 * (first_lane / lanes), 100 * (lane_count / lanes));
	html_print_text(chart->stream, id);
	fprintf(chart->stream, ": %s%s%s from %s to %s\"><b>",
	        count_figure(bar->share.cpus, "CPU").text, bar->share.gpu_parts ? " and " : "",
	        bar->share.gpu_parts ? gpus_figure(bar->share.gpu_parts).text : "",
	        slurm_time_format(bar->start_seconds).text,
	        slurm_time_format(bar->end_seconds).text);
	html_print_text(chart->stream, id);
	fputs("</b></i>\n", chart->stream);
}

/* Gives the bar the first lanes that are free at its start, which need not be neighbours. */
static void print_bar(const struct chart *chart, const struct row *row, const struct bar *bar)
{
	const double start_seconds = bar->start_seconds + chart->span_seconds * 1e-9;
	uint32_t wanted = lanes_of(row, bar->share);

	for (uint32_t lane = 0; wanted && lane < row->lane_count; lane++) {
		const uint32_t first_lane = lane;

		for (; wanted && lane < row->lane_count &&
		       row->free_at_seconds[lane] <= start_seconds;
		     wanted--)
			row->free_at_seconds[lane++] = bar->end_seconds;
		if (lane > first_lane)
			print_block(chart, row, bar, first_lane, lane - first_lane);
	}
}

static void print_label(const struct chart *chart, size_t node, bool of_gpus)
{
	const struct node_class *class = cluster_class_of(chart->cluster, node);

	fputs("<div class=\"node\">", chart->stream);
	html_print_text(chart->stream, chart->proposal->workload->node_names[node]);
	if (of_gpus)
		fprintf(chart->stream, "<small>%s, speed %g</small></div>",
		        count_figure(class->gpus, "GPU").text, class_speed(class, true));
	else
		fprintf(chart->stream, "<small>%g to %g W, speed %g%s</small></div>",
		        class->idle_watts, class->working_watts, class->speed,
		        chart->cluster->nodes[node].power == NODE_ASLEEP ? ", asleep" : "");
}

static void print_row(const struct chart *chart, size_t node, bool of_gpus, size_t first,
                      size_t end)
{
	const struct node_class *class = cluster_class_of(chart->cluster, node);
	struct row row = { of_gpus, of_gpus ? class->gpus * LANES_PER_GPU : class->cpus, NULL };
	bool shared = false;

	row.free_at_seconds = must(calloc(row.lane_count, sizeof(*row.free_at_seconds)));
	for (size_t i = first; i < end; i++)
		shared |= lanes_of(&row, chart->bars[i].share) < row.lane_count;
	print_label(chart, node, of_gpus);
	fprintf(chart->stream, "<div class=\"track%s\">\n", shared ? " shared" : "");
	for (size_t i = first; i < end; i++)
		print_bar(chart, &row, &chart->bars[i]);
	fputs("</div>\n", chart->stream);
	free(row.free_at_seconds);
}

/* Draws the node's bars, which start at `first`, and returns the index after them. */
static size_t print_node(const struct chart *chart, size_t node, size_t first)
{
	size_t end = first;

	while (end < chart->bar_count && chart->bars[end].share.node == node)
		end++;
	print_row(chart, node, false, first, end);
	if (chart->proposal->workload->gpu_job_count &&
	    cluster_class_of(chart->cluster, node)->gpus)
		print_row(chart, node, true, first, end);
	return end;
}

static double tick_seconds_for(double span_seconds)
{
	static const double round_seconds[] = { 1,   2,   5,    10,   30,   60,    120,   300,
		                                600, 900, 1800, 3600, 7200, 21600, 43200, 86400 };
	double seconds = 0;

	for (size_t i = 0; seconds * MAX_TICKS < span_seconds; i++)
		seconds = i < sizeof(round_seconds) / sizeof(*round_seconds) ? round_seconds[i]
		                                                             : 2 * seconds;
	return seconds;
}

static void print_axis(const struct chart *chart)
{
	const double tick_seconds = tick_seconds_for(chart->span_seconds);

	fputs("<div></div><div class=\"axis\">", chart->stream);
	for (int tick = 0; tick * tick_seconds < 0.97 * chart->span_seconds; tick++)
		fprintf(chart->stream, "<span style=\"left:%.3f%%\">%s</span>",
		        100 * tick * tick_seconds / chart->span_seconds,
		        slurm_time_format(tick * tick_seconds).text);
	fputs("</div>\n", chart->stream);
}

static void print_caption(const struct chart *chart)
{
	const size_t row_count = nodeset_count(chart->drawn);

	fputs("<p class=\"note\">Time runs from now to the end of the last job. A bar's height is "
	      "its share of the node's CPUs, and light grey is rest.",
	      chart->stream);
	if (chart->proposal->workload->gpu_job_count)
		fputs(" A node with GPUs has a second row for them.", chart->stream);
	if (row_count < chart->cluster->node_count)
		fprintf(chart->stream,
		        " The chart shows %zu of the %zu working nodes, and no other.", row_count,
		        nodeset_count(chart->proposal->plan->working_set));
	if (chart->cut_short)
		fprintf(chart->stream, " Only the first %d bars are drawn.", MAX_BARS);
	fputs("</p>\n", chart->stream);
}

void gantt_print(const struct proposal *proposal, FILE *stream)
{
	struct chart chart = {
		.proposal = proposal,
		.cluster = &proposal->workload->cluster,
		.stream = stream,
		.span_seconds = proposal->plan->makespan_seconds,
	};

	if (chart.span_seconds <= 0) {
		fputs("<p class=\"note\">There is no job to draw.</p>\n", stream);
		return;
	}
	chart.drawn = must(nodeset_create(chart.cluster->node_count));
	choose_rows(&chart);
	collect_bars(&chart);
	print_caption(&chart);
	fputs("<div class=\"gantt\">\n", stream);
	for (size_t node = 0, bar = 0; node < chart.cluster->node_count; node++) {
		if (nodeset_has(chart.drawn, node))
			bar = print_node(&chart, node, bar);
	}
	print_axis(&chart);
	fputs("</div>\n", stream);
	nodeset_destroy(chart.drawn);
	free(chart.bars);
}
