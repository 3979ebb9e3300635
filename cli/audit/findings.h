/* findings.h - what `senergy check` has found, each with its cure */

#ifndef CLI_AUDIT_FINDINGS_H
#define CLI_AUDIT_FINDINGS_H

#include "cli/output/json_output.h"
#include "cli/output/message.h"

enum severity {
	SEVERITY_WARNING, /* jobs will run, but not as the admin may think */
	SEVERITY_ERROR,   /* slurmctld will not start, or the plugin cannot do its work */
};

/* All zero is none. */
struct findings {
	struct finding {
		enum severity severity;
		const char *code;
		char *problem;
		const char *cure;
	} * items;
	size_t count, capacity;
	size_t error_count;
};

/* `code` names the kind of finding for scripts. It and `cure` must outlive the findings. */
void findings_add(struct findings *findings, enum severity severity, const char *code,
                  const char *cure, const char *problem_format, ...) PRINTF_LIKE(5);

void findings_print(const struct findings *findings);
void findings_add_to_json(const struct findings *findings, struct json_object *root);
void findings_clear(struct findings *findings);

#endif
