/* guesses.c - a guess is worked out once for all of a user's like jobs */

#include "cli/replay/simulation/guesses.h"

#include <stdlib.h>

#include "cli/output/message.h"
#include "core/online/bookkeeping/runtimes.h"

enum {
	USER_SLOTS = 4096 /* users who share one are merely guessed for more often */
};

struct guess {
	struct runtime_key key;
	double work_seconds, least_speed;
};

struct user_slot {
	size_t ended_round; /* the last in which a job of the user ended */
	struct guess last;  /* made since then */
};

struct guesses {
	const struct replay_job *jobs;
	struct runtimes *runtimes;
	size_t round; /* counts the renewals, from 1 */
	struct user_slot users[USER_SLOTS];
	bool has_learnt; /* in this round */
};

struct guesses *guesses_create(const struct history *history)
{
	struct guesses *guesses = must(calloc(1, sizeof(*guesses)));

	guesses->jobs = history->jobs;
	guesses->runtimes = must(runtimes_create());
	guesses->round = 1;
	return guesses;
}

void guesses_destroy(struct guesses *guesses)
{
	if (guesses)
		runtimes_destroy(guesses->runtimes);
	free(guesses);
}

static struct runtime_key key_of(const struct replay_job *job)
{
	return (struct runtime_key){
		.user = job->user,
		.cpus = job->shape.cpus ? job->shape.cpus : job->shape.nodes,
		.limit_seconds = job->limit_seconds,
	};
}

/* `last` is used again if it is for a like job. */
static void fill(const struct guesses *guesses, struct waiting_job *job, struct guess *last)
{
	const struct runtime_key key = key_of(&guesses->jobs[job->id]);

	if (key.user != last->key.user || key.cpus != last->key.cpus ||
	    key.limit_seconds != last->key.limit_seconds)
		*last = (struct guess){
			.key = key,
			.work_seconds = runtimes_guess(guesses->runtimes, key),
			.least_speed = runtimes_cautious(guesses->runtimes, key) /
			               fmax(key.limit_seconds, 1),
		};
	job->work_seconds = last->work_seconds;
	job->least_speed = last->least_speed;
}

void guesses_fill(struct guesses *guesses, struct waiting_job *job)
{
	fill(guesses, job, &(struct guess){ 0 });
}

void guesses_learn(struct guesses *guesses, const struct replay_job *ended)
{
	runtimes_learn(guesses->runtimes, key_of(ended), ended->run_seconds);
	guesses->users[ended->user % USER_SLOTS] =
		(struct user_slot){ .ended_round = guesses->round };
	guesses->has_learnt = true;
}

void guesses_renew(struct guesses *guesses, struct pending *pending)
{
	if (!guesses->has_learnt)
		return;
	for (struct waiting_job *job = pending->jobs; job < pending->jobs + pending->count; job++) {
		struct user_slot *user = &guesses->users[guesses->jobs[job->id].user % USER_SLOTS];

		if (user->ended_round == guesses->round)
			fill(guesses, job, &user->last);
	}
	guesses->round++;
	guesses->has_learnt = false;
}
