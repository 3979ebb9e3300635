/* work.h - amounts of work, and the paper's two measures of efficiency */

#ifndef CORE_PLAN_WORK_H
#define CORE_PLAN_WORK_H

#include "core/model.h"

/* Whole-node jobs compare nodes as wholes; jobs that share nodes compare them CPU by CPU; and jobs
 * with GPUs compare them GPU by GPU.
 */
enum work_unit {
	WORK_PER_NODE, /* one second of one node of speed 1 */
	WORK_PER_CPU,  /* one second of one CPU of speed 1 */
	WORK_PER_GPU,  /* one second of one GPU of speed 1 */
};

struct work {
	double seconds;
	enum work_unit unit;
	double cpus_per_gpu; /* for WORK_PER_GPU: the CPUs that are busy beside each GPU */
	double node_gpus; /* where each job fills its nodes, the most that one uses of a node; or 0
	                   */
};

/* The GPUs that are busy on a node that is full of such work. */
static inline double work_gpus(struct work work, const struct node_class *class)
{
	return work.node_gpus > 0 && work.node_gpus < class->gpus ? work.node_gpus : class->gpus;
}

/* And the CPUs beside them. */
static inline double work_cpus(struct work work, const struct node_class *class)
{
	return work.node_gpus > 0 ? class->cpus : work.cpus_per_gpu * class->gpus;
}

/* How many units of such work a node does in a second. */
static inline double work_speed(struct work work, const struct node_class *class)
{
	if (work.unit == WORK_PER_GPU)
		return class_speed(class, true) * work_gpus(work, class);
	return work.unit == WORK_PER_CPU ? class->speed * class->cpus : class->speed;
}

/* What a node adds when it is full of such work. */
static inline double work_added_watts(struct work work, const struct node_class *class)
{
	const double watts =
		work.unit == WORK_PER_GPU
			? class_added_watts(class, work_cpus(work, class), work_gpus(work, class))
			: class_added_watts(class, class->cpus, 0);

	return watts < class_extra_watts(class) ? watts : class_extra_watts(class);
}

/* What it then draws in all: working_watts, but for the CPUs or GPUs that the work leaves idle. */
static inline double work_watts(struct work work, const struct node_class *class)
{
	return class->working_watts - (class_extra_watts(class) - work_added_watts(work, class));
}

struct measures {
	double joules_per_work; /* the one that plans minimise; 0 without work */
	double working_share;   /* of the energy, from 0 to 1; 0 without energy */
};

static inline struct measures measures_of(double energy_joules, double working_joules,
                                          struct work work)
{
	return (struct measures){
		.joules_per_work = work.seconds > 0 ? energy_joules / work.seconds : 0,
		.working_share = energy_joules > 0 ? working_joules / energy_joules : 0,
	};
}

#endif
