/* chart.c - the geometry of the charts */

#include "cli/replay/report/chart.h"

#include <math.h>
#include <stdbool.h>

#include "cli/output/html.h"

enum {
	WIDTH = 720,
	BAR_LEFT = 170,
	BAR_SPAN = 430,
	BAR_HEIGHT = 20,
	ROW_HEIGHT = 26,
	PLOT_LEFT = 64,
	PLOT_RIGHT = 670,
	PLOT_TOP = 24,
	PLOT_BOTTOM = 270,
	LINE_CHART_HEIGHT = 320,
	LABEL_WIDTH = 36,
};

struct axis {
	double low, high, step;
	double low_pixel, high_pixel;
};

static void open_svg(FILE *stream, const char *title, size_t height)
{
	fprintf(stream, "<svg viewBox=\"0 0 %d %zu\" role=\"img\" aria-label=\"", WIDTH, height);
	html_print_text(stream, title);
	fputs("\">\n", stream);
}

static void print_label(FILE *stream, double x, double y, const char *style, const char *text)
{
	fprintf(stream, "<text x=\"%.1f\" y=\"%.1f\" class=\"%s\">", x, y, style);
	html_print_text(stream, text);
	fputs("</text>\n", stream);
}

void chart_bars(FILE *stream, const char *title, const struct bar *bars, size_t count,
                double full_value)
{
	size_t rows = count;
	double top = 0;

	for (size_t i = 0; i < count; i++) {
		rows += bars[i].heading != NULL;
		full_value = fmax(full_value, bars[i].value);
	}
	open_svg(stream, title, rows * ROW_HEIGHT);
	for (const struct bar *bar = bars; bar < bars + count; bar++) {
		const double length = full_value > 0 ? BAR_SPAN * bar->value / full_value : 0;

		if (bar->heading) {
			print_label(stream, 0, top + BAR_HEIGHT, "heading", bar->heading);
			top += ROW_HEIGHT;
		}
		print_label(stream, BAR_LEFT - 10, top + 15, "end", bar->label);
		fprintf(stream,
		        "<rect x=\"%d\" y=\"%.0f\" width=\"%.1f\" height=\"%d\" class=\"%s\"/>\n",
		        BAR_LEFT, top, fmax(length, 1), BAR_HEIGHT, bar->style);
		print_label(stream, BAR_LEFT + length + 8, top + 15, "start", bar->figure.text);
		top += ROW_HEIGHT;
	}
	fputs("</svg>\n", stream);
}

/* Widens a range to ticks that are 1, 2 or 5 times a power of ten apart. */
static struct axis axis_over(double low, double high, double low_pixel, double high_pixel)
{
	high = fmax(high, low + 1);

	const double rough_step = (high - low) / 6;
	const double power = pow(10, floor(log10(rough_step)));
	const double step = power * (rough_step <= 2 * power   ? 2
	                             : rough_step <= 5 * power ? 5
	                                                       : 10);

	return (struct axis){ step * floor(low / step), step * ceil(high / step), step, low_pixel,
		              high_pixel };
}

static double pixel_of(const struct axis *axis, double value)
{
	return axis->low_pixel + (axis->high_pixel - axis->low_pixel) * (value - axis->low) /
	                                 (axis->high - axis->low);
}

static void print_ticks(FILE *stream, const struct axis *axis, bool upright)
{
	const long last = lround((axis->high - axis->low) / axis->step);

	for (long tick = 0; tick <= last; tick++) {
		const double value = axis->low + (double)tick * axis->step;
		const double pixel = pixel_of(axis, value);
		char text[32];

		snprintf(text, sizeof(text), "%g", fabs(value) < axis->step / 2 ? 0 : value);
		if (upright) {
			fprintf(stream, "<path d=\"M%d %.1fH%d\" class=\"grid\"/>\n", PLOT_LEFT,
			        pixel, PLOT_RIGHT);
			print_label(stream, PLOT_LEFT - 8, pixel + 5, "end faint", text);
		} else {
			print_label(stream, pixel, PLOT_BOTTOM + 20, "middle faint", text);
		}
	}
}

void chart_line(FILE *stream, const char *x_title, const char *y_title, const struct point *points,
                size_t count)
{
	struct point low = { 0 }, high = { 0 };
	double labelled_pixel = -INFINITY;

	for (const struct point *point = points; point < points + count; point++) {
		low = (struct point){ .x = fmin(low.x, point->x), .y = fmin(low.y, point->y) };
		high = (struct point){ .x = fmax(high.x, point->x), .y = fmax(high.y, point->y) };
	}

	const struct axis x = axis_over(low.x, high.x, PLOT_LEFT, PLOT_RIGHT);
	const struct axis y = axis_over(low.y, high.y, PLOT_BOTTOM, PLOT_TOP);

	open_svg(stream, y_title, LINE_CHART_HEIGHT);
	print_ticks(stream, &x, false);
	print_ticks(stream, &y, true);
	print_label(stream, (PLOT_LEFT + PLOT_RIGHT) / 2.0, PLOT_BOTTOM + 44, "middle", x_title);
	fputs("<g transform=\"rotate(-90)\">", stream);
	print_label(stream, -(PLOT_TOP + PLOT_BOTTOM) / 2.0, 14, "middle", y_title);
	fputs("</g>\n<polyline class=\"line\" points=\"", stream);
	for (const struct point *point = points; point < points + count; point++)
		fprintf(stream, "%.1f,%.1f ", pixel_of(&x, point->x), pixel_of(&y, point->y));
	fputs("\"/>\n", stream);
	for (const struct point *point = points; point < points + count; point++) {
		const double left = pixel_of(&x, point->x), top = pixel_of(&y, point->y);

		fprintf(stream, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"4\" class=\"energy\"/>\n",
		        left, top);
		/* Of points that crowd together only the first is labelled. */
		if (fabs(left - top - labelled_pixel) < LABEL_WIDTH)
			continue;
		labelled_pixel = left - top;
		print_label(stream, left, top - 12, "middle", point->label.text);
	}
	fputs("</svg>\n", stream);
}
