/* baseline.c - the lowest Weight first, and within a Weight the nodes that are awake */

#include "cli/replay/simulation/baseline.h"

#include <math.h>
#include <stdlib.h>

#include "cli/output/message.h"
#include "core/online/policy/job_cost.h"

struct baseline {
	enum node_order order;
	struct pass pass;
	struct decision decision;
};

struct baseline *baseline_create(enum node_order order)
{
	struct baseline *baseline = must(calloc(1, sizeof(*baseline)));

	baseline->order = order;
	return baseline;
}

void baseline_destroy(struct baseline *baseline)
{
	if (baseline)
		pass_release(&baseline->pass);
	free(baseline);
}

/* Offers come in the order of the file, which the sorts keep among equals. */
static void order_offers(struct pass *pass, enum node_order order)
{
	struct offer *const end = pass->offers + pass->offer_count;

	for (struct offer *offer = pass->offers; offer < end; offer++)
		offer->rank = order == ORDER_OF_FILE ? offer->tier == TIER_ASLEEP : offer->tier;
	offers_sort(pass->offers, pass->offer_count);
	if (order == ORDER_OF_FILE)
		return;
	for (struct offer *offer = pass->offers; offer < end; offer++) {
		const struct node_class *class =
			&pass->occupancy->cluster.classes[offer->class_index];

		offer->rank = job_cost_cpu_watts(class, tier_may_sleep(offer->tier)) / class->speed;
	}
	offers_sort(pass->offers, pass->offer_count);
}

const struct decision *baseline_decide(struct baseline *baseline, struct occupancy *occupancy,
                                       const struct waiting_job *queue, size_t job_count,
                                       double now_seconds)
{
	struct pass *pass = &baseline->pass;
	struct request request;

	if (pass_begin(pass, occupancy, queue, job_count, now_seconds) != OUTCOME_OK)
		out_of_memory();
	for (size_t i = 0; i < job_count && occupancy->free_cpus; i++) {
		if (!pass_request(pass, i, &request))
			continue;
		if (pass_find_offers(pass, &request)) {
			order_offers(pass, baseline->order);
			if (pass_start(pass, &request))
				continue;
		}
		if (i + 1 < job_count)
			pass_reserve(pass, &request, false);
	}
	if (pass_end(pass) != OUTCOME_OK)
		out_of_memory();
	baseline->decision = (struct decision){ pass->verdicts, INFINITY, NULL };
	return &baseline->decision;
}
