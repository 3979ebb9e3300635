/* gate.c - keeps backfill from beginning a cycle while new jobs have no fence yet */

#include "plugin/compat.h"

#include "plugin/gate.h"

#include <pthread.h>

#include "plugin/clock.h"

static const double PAUSE_SECONDS = 0.25;
static const double LONGEST_CLOSED_SECONDS = 1.5;

void gate_close(struct gate *gate)
{
	gate->needed_seconds = steady_seconds();
	if (!gate->closed && pthread_mutex_trylock(&check_bf_running_lock) == 0) {
		gate->closed = true;
		gate->closed_seconds = gate->needed_seconds;
	}
}

void gate_relax(struct gate *gate)
{
	const double now = steady_seconds();

	if (now - gate->needed_seconds >= PAUSE_SECONDS ||
	    now - gate->closed_seconds >= LONGEST_CLOSED_SECONDS)
		gate_open(gate);
}

void gate_open(struct gate *gate)
{
	if (gate->closed)
		pthread_mutex_unlock(&check_bf_running_lock);
	gate->closed = false;
}
