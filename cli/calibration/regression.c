/* regression.c - watts as a constant plus up to two slopes, which wild points do not sway
 *
 * A fit of least absolute errors finds the bulk of the points, whatever the rest are. Those far
 * from it are wild. Least squares of the others then makes the most of them, with errors taken as
 * shares of the watts, as a meter's are.
 */

#include "cli/calibration/regression.h"

#include <math.h>
#include <stdlib.h>

#include "cli/output/message.h"
#include "core/plan/keyed.h"

enum {
	ABSOLUTE_ROUNDS = 40,
	SQUARE_ROUNDS = 4,
};

/* A point is wild if it is off by so many standard deviations, and by so large a share as well:
 * alike loads draw unalike power, however good the meter.
 */
static const double wild_deviations = 4, least_wild_share = 0.2;

static const double deviations_per_median = 1.4826; /* of normally distributed errors */
static const double least_error_watts = 0.01, least_scale_share = 0.1;

/* Weighted sums of products, of 1, the two loads and the watts. */
struct sums {
	double weight, x, z, y, xx, xz, zz, xy, zy;
};

static double predict(const struct regression *fit, const struct point *point)
{
	return fit->base_watts + fit->slope_watts[0] * point->loads[0] +
	       fit->slope_watts[1] * point->loads[1];
}

/* What a point's error is a share of. */
static double scale_watts(const struct regression *fit, const struct point *point)
{
	return fmax(predict(fit, point), least_scale_share * point->watts);
}

static double error_share(const struct regression *fit, const struct point *point)
{
	return fabs(point->watts - predict(fit, point)) / scale_watts(fit, point);
}

static void add_point(struct sums *sums, const struct point *point, double weight)
{
	const double x = point->loads[0], z = point->loads[1], y = point->watts;

	*sums = (struct sums){ sums->weight + weight,     sums->x + weight * x,
		               sums->z + weight * z,      sums->y + weight * y,
		               sums->xx + weight * x * x, sums->xz + weight * x * z,
		               sums->zz + weight * z * z, sums->xy + weight * x * y,
		               sums->zy + weight * z * y };
}

/* The same sums, about the means. */
static struct sums centred(struct sums sums)
{
	const double x = sums.x / sums.weight, z = sums.z / sums.weight, y = sums.y / sums.weight;

	return (struct sums){ sums.weight,
		              x,
		              z,
		              y,
		              sums.xx - x * sums.x,
		              sums.xz - x * sums.z,
		              sums.zz - z * sums.z,
		              sums.xy - x * sums.y,
		              sums.zy - z * sums.y };
}

/* Leaves the fit as it was if the points no longer span the loads. */
static void solve(struct regression *fit, struct sums raw, size_t slope_count)
{
	const struct sums sums = centred(raw);
	const double xx = slope_count > 0 ? sums.xx : raw.weight,
		     xy = slope_count > 0 ? sums.xy : 0;
	const double zz = slope_count > 1 ? sums.zz : raw.weight,
		     zy = slope_count > 1 ? sums.zy : 0;
	const double xz = slope_count > 1 ? sums.xz : 0, determinant = xx * zz - xz * xz;

	if (!(determinant > 1e-14 * raw.weight * raw.weight))
		return;
	fit->slope_watts[0] = (xy * zz - zy * xz) / determinant;
	fit->slope_watts[1] = (zy * xx - xy * xz) / determinant;
	fit->base_watts = sums.y - fit->slope_watts[0] * sums.x - fit->slope_watts[1] * sums.z;
}

/* Squares, each weighed down by its last error, come to absolute errors. */
static void fit_absolute(struct regression *fit, const struct point *points, size_t count,
                         size_t slope_count)
{
	for (int round = 0; round < ABSOLUTE_ROUNDS; round++) {
		struct sums sums = { 0 };

		for (size_t i = 0; i < count; i++) {
			const double error_watts = fabs(points[i].watts - predict(fit, &points[i]));

			add_point(&sums, &points[i], 1 / fmax(error_watts, least_error_watts));
		}
		solve(fit, sums, slope_count);
	}
}

static void fit_squares(struct regression *fit, const struct point *points, size_t count,
                        size_t slope_count)
{
	struct sums sums = { 0 };

	for (size_t i = 0; i < count; i++) {
		const double scale = scale_watts(fit, &points[i]);

		if (!points[i].wild)
			add_point(&sums, &points[i], 1 / (scale * scale));
	}
	solve(fit, sums, slope_count);
}

/* At most half of the points are ever wild. */
static void mark_wild(const struct regression *fit, struct point *points, size_t count,
                      struct keyed *errors)
{
	for (size_t i = 0; i < count; i++)
		errors[i].key = error_share(fit, &points[i]);
	keyed_sort_using(errors, count, errors + count);

	const double deviation = deviations_per_median * errors[count / 2].key;
	const double most_share = fmax(wild_deviations * deviation, least_wild_share);

	for (size_t i = 0; i < count; i++)
		points[i].wild = error_share(fit, &points[i]) > most_share;
}

static void judge(struct regression *fit, const struct point *points, size_t count)
{
	double squares = 0;

	for (size_t i = 0; i < count; i++) {
		const double error_watts = points[i].watts - predict(fit, &points[i]);

		fit->wild_count += points[i].wild;
		fit->misfit += fmin(fabs(error_watts) / points[i].watts, 2 * least_wild_share);
		squares += points[i].wild ? 0 : error_watts * error_watts;
	}
	fit->error_watts = sqrt(squares / (double)(count - fit->wild_count));
}

struct regression regression_fit(struct point *points, size_t count, size_t slope_count)
{
	struct keyed *errors = must(calloc(2 * count, sizeof(*errors)));
	struct regression fit = { 0 };

	fit_absolute(&fit, points, count, slope_count);
	for (int round = 0; round < SQUARE_ROUNDS; round++) {
		mark_wild(&fit, points, count, errors);
		fit_squares(&fit, points, count, slope_count);
	}
	judge(&fit, points, count);
	free(errors);
	return fit;
}

double regression_own_span(const struct point *points, size_t count, size_t load)
{
	struct sums sums = { 0 };
	double least = INFINITY, most = -INFINITY;

	for (size_t i = 0; i < count; i++)
		add_point(&sums, &points[i], 1);
	sums = centred(sums);

	const double other_squares = load == 0 ? sums.zz : sums.xx;
	const double slope = other_squares > 1e-9 * sums.weight ? sums.xz / other_squares : 0;

	for (size_t i = 0; i < count; i++) {
		const double own = points[i].loads[load] - slope * points[i].loads[1 - load];

		least = fmin(own, least);
		most = fmax(own, most);
	}
	return most - least;
}
