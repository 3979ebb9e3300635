/* plan.c - senergy plan: the least-energy schedule for one batch */

#include <math.h>
#include <stdlib.h>

#include "cli/batch/job_file.h"
#include "cli/batch/live_batch.h"
#include "cli/batch/proposal.h"
#include "cli/batch/scenario.h"
#include "cli/commands/commands.h"
#include "cli/input/site_files.h"
#include "cli/output/figures.h"
#include "cli/output/message.h"
#include "cli/output/output_file.h"

enum {
	MAX_UNPLACED_NAMED = 20
};

struct call {
	struct common_options common;
	struct algorithm_choice algorithm;
	struct proposal_request request;
	struct scenario scenario;
	bool queue;
	double max_delay_seconds; /* NAN unless it is given */
	const char *html_path;
};

static void check_html_path(const struct call *call)
{
	char *conf_path = energy_conf_path(&call->common);
	const bool is_input =
		same_file(call->html_path, conf_path) ||
		(call->common.operand && same_file(call->html_path, call->common.operand));

	free(conf_path);
	if (is_input)
		wrong_call("plan", "--html would overwrite the input %s", call->html_path);
}

static void check_call(const struct call *call)
{
	const struct scenario *scenario = &call->scenario;

	if (call->queue == (call->common.operand != NULL))
		wrong_call("plan", "give either JOBS.csv or --queue");
	if (call->queue &&
	    (scenario->busy.count || scenario->asleep.count || scenario->may_sleep.count))
		wrong_call("plan", "--queue takes the nodes' states from the cluster, not from "
		                   "--busy, --asleep or --may-sleep");
	if (call->request.divisible && (call->queue || call->request.tradeoff ||
	                                scenario->busy.count || !isnan(call->max_delay_seconds)))
		wrong_call("plan",
		           "--divisible pours all the work over an empty cluster, so it takes "
		           "no --queue, --tradeoff, --busy or --max-delay");
	if (call->html_path)
		check_html_path(call);
}

static void parse_call(struct call *call, int argc, char **argv)
{
	const struct option_spec options[] = {
		{ "queue", NULL, "plan the live cluster's waiting jobs, read-only",
		  .flag = &call->queue },
		{ "algorithm", "NAME", "refined or paper; by default, energy.conf's",
		  .algorithm = &call->algorithm },
		{ "max-delay", "TIME", "hold no job back for energy longer than this",
		  .time_seconds = &call->max_delay_seconds },
		{ "divisible", NULL, "let work be split at will among nodes",
		  .flag = &call->request.divisible },
		{ "busy", "NODES[:CPUS]=TIME", "in use so long; :CPUS may be :CPUS:GPUS",
		  .list = &call->scenario.busy },
		{ "asleep", "NODES", "these nodes are suspended by power saving",
		  .list = &call->scenario.asleep },
		{ "may-sleep", "NODES", "these nodes are awake, and sleep if left alone",
		  .list = &call->scenario.may_sleep },
		{ "summary", NULL, "print the totals, and no placements",
		  .flag = &call->request.summary },
		{ "tradeoff", NULL, "also tabulate energy against finish time",
		  .flag = &call->request.tradeoff },
		{ "html", "FILE", "also draw the schedule in one web page",
		  .text = &call->html_path },
		{ 0 },
	};
	const struct usage usage = {
		.operand = "JOBS.csv",
		.operand_optional = true,
		.description =
			"Plan one batch of jobs for the least modelled energy.\n\n"
			"JOBS.csv, or - for standard input, has a header. Its columns are id;\n"
			"seconds, or time as for sbatch --time; and optionally cpus, nodes,\n"
			"gpus, nodelist and exclude. NODES is a Slurm host list, or ALL.\n",
		.options = options,
	};

	*call = (struct call){ .max_delay_seconds = NAN };
	call->common = options_parse(&usage, argc, argv);
	check_call(call);
}

/* The default of max_delay is for a live queue. A file's batch is bounded only on request. */
static void apply_policy(struct call *call, const struct energy_conf *conf)
{
	struct proposal_request *request = &call->request;
	const bool bounded = call->queue || (conf->max_delay_stated && !request->divisible);

	request->algorithm =
		call->algorithm.given ? call->algorithm.algorithm : conf->policy.algorithm;
	request->max_delay_seconds = call->max_delay_seconds;
	if (isnan(request->max_delay_seconds))
		request->max_delay_seconds = bounded ? conf->policy.max_delay_seconds : INFINITY;
}

static struct workload *load_workload(const struct call *call, const struct energy_conf *conf)
{
	if (call->queue)
		return live_batch_load(conf, call->max_delay_seconds);

	struct workload *workload = scenario_build(&call->scenario, conf);
	struct conf_error error;

	if (!workload ||
	    job_file_read(workload, call->common.operand, call->request.max_delay_seconds, &error))
		return workload;
	message_refusal(&error);
	workload_destroy(workload);
	return NULL;
}

static void report_unplaced_job(const struct workload *workload, size_t index)
{
	const struct job *job = &workload->jobs[index];
	const struct shape shape = job->shape;
	const bool lacks_gpus = job->gpu_parts && !workload_has_gpu_nodes(workload);

	message_error("job %s fits nowhere: %s cannot give it %s%s%s%s%s%s",
	              excerpt_of(workload->job_ids[index]).text,
	              job->allowed ? "the nodes that it may use" : "the cluster",
	              job->gpu_parts ? gpus_figure(job->gpu_parts).text : "",
	              job->gpu_parts && shape.cpus ? " and " : "",
	              shape.cpus ? count_figure(shape.cpus, "CPU").text : "",
	              (shape.cpus || job->gpu_parts) && shape.nodes ? " on " : "",
	              shape.nodes ? count_figure(shape.nodes, "node").text : "",
	              lacks_gpus ? "; no node has gpus" : "");
}

static void report_unplaced(const struct proposal *proposal)
{
	const struct workload *workload = proposal->workload;
	size_t named = 0;

	for (size_t job = 0; job < workload->batch.job_count && named < MAX_UNPLACED_NAMED; job++) {
		if (proposal->plan->placements[job].share_count == 0) {
			report_unplaced_job(workload, job);
			named++;
		}
	}
	if (named < proposal->plan->unplaced_count)
		message_error("%zu more fit nowhere; --json lists them all",
		              proposal->plan->unplaced_count - named);
}

static bool write_html(const struct proposal *proposal, const char *path)
{
	struct output_file file;

	if (!output_file_open(&file, path))
		return false;
	proposal_print_html(proposal, file.stream);
	return output_file_commit(&file);
}

/* Divisible work is one pool, and so of one kind. */
static bool can_divide(const struct workload *workload)
{
	if (workload->gpu_job_count == 0)
		return true;
	if (workload->gpu_job_count < workload->batch.job_count)
		message_error(
			"--divisible takes jobs that all have GPUs, or none; plan each kind apart");
	else if (!workload_has_gpu_nodes(workload))
		message_error("the jobs have GPUs, and no entry of energy.conf has gpus");
	else
		return true;
	return false;
}

static bool propose(const struct call *call, const struct workload *workload)
{
	struct proposal proposal = proposal_make(workload, call->request);
	const bool written = !call->html_path || write_html(&proposal, call->html_path);
	const bool all_placed = proposal.plan->unplaced_count == 0;

	if (call->request.divisible && workload->set_keys.count)
		message_warning("--divisible ignores the columns nodelist and exclude");
	if (call->common.json)
		proposal_print_json(&proposal);
	else
		proposal_print_text(&proposal);
	if (!all_placed)
		report_unplaced(&proposal);
	proposal_clear(&proposal);
	return written && (all_placed || call->queue);
}

int plan_command(int argc, char **argv)
{
	struct call call;

	parse_call(&call, argc, argv);

	struct energy_conf *conf = energy_conf_load(&call.common);
	struct workload *workload = NULL;

	if (conf) {
		apply_policy(&call, conf);
		workload = load_workload(&call, conf);
	}

	const bool succeeded = workload && (!call.request.divisible || can_divide(workload)) &&
	                       propose(&call, workload);

	workload_destroy(workload);
	energy_conf_destroy(conf);
	scenario_clear(&call.scenario);
	return succeeded ? EXIT_OK : EXIT_BAD_INPUT;
}
