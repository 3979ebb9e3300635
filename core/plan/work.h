/* work.h - amounts of work, and the paper's two measures of efficiency */

#ifndef CORE_PLAN_WORK_H
#define CORE_PLAN_WORK_H

/* Whole-node jobs compare nodes as wholes; jobs that share nodes compare them CPU by CPU. */
enum work_unit {
	WORK_PER_NODE, /* one second of one node of speed 1 */
	WORK_PER_CPU,  /* one second of one CPU of speed 1 */
};

struct work {
	double seconds;
	enum work_unit unit;
};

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
