/* findings.c - what `senergy check` has found, each with its cure */

#include "cli/audit/findings.h"

#include <stdarg.h>

#include "core/array.h"

static const char *const severity_names[] = {
	[SEVERITY_WARNING] = "warning",
	[SEVERITY_ERROR] = "error",
};

void findings_add(struct findings *findings, enum severity severity, const char *code,
                  const char *cure, const char *problem_format, ...)
{
	va_list arguments;

	va_start(arguments, problem_format);
	const struct finding finding = { severity, code, text_vprintf(problem_format, arguments),
		                         cure };

	va_end(arguments);
	findings->items = must(array_reserve(findings->items, &findings->capacity,
	                                     findings->count + 1, sizeof(finding)));
	findings->items[findings->count++] = finding;
	findings->error_count += severity == SEVERITY_ERROR;
}

void findings_print(const struct findings *findings)
{
	for (size_t i = 0; i < findings->count; i++) {
		const struct finding *finding = &findings->items[i];

		printf("\n%s: ", severity_names[finding->severity]);
		print_escaped(stdout, finding->problem);
		printf("\n  cure: %s\n", finding->cure);
	}
}

void findings_add_to_json(const struct findings *findings, struct json_object *root)
{
	struct json_object *items = json_add_array(root, "findings");

	for (size_t i = 0; i < findings->count; i++) {
		const struct finding *finding = &findings->items[i];
		struct json_object *item = json_add_object(items, NULL);

		json_add_text(item, "severity", severity_names[finding->severity]);
		json_add_text(item, "code", finding->code);
		json_add_text(item, "problem", finding->problem);
		json_add_text(item, "cure", finding->cure);
	}
}

void findings_clear(struct findings *findings)
{
	for (size_t i = 0; i < findings->count; i++)
		free(findings->items[i].problem);
	free(findings->items);
	*findings = (struct findings){ 0 };
}
