/* document.c - a libconfig file and all that it includes, parsed without risk
 *
 * libconfig exits when it cannot read an included file, and wraps large integers round. So it
 * opens no file: it is handed one clean text, made of the tokens of them all, in which each
 * number has a decimal point.
 */

#include "conf/document.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "conf/limits.h"
#include "conf/name_table.h"
#include "conf/outline.h"
#include "conf/text_file.h"
#include "core/array.h"

enum {
	MAX_INCLUDE_DEPTH = 16,
	MAX_FILES = 10000,
	LIBCONFIG_BYTES_PER_VALUE = 160,
};

/* From `first_line` on, the lines of the clean text follow those of a file. */
struct stretch {
	size_t first_line;
	struct place origin;
};

struct document {
	config_t config;
	struct name_table paths;
	struct stretch *stretches;
	size_t stretch_count, stretch_capacity;
};

/* The clean text in the making. */
struct draft {
	struct document *document;
	struct conf_error *error;
	struct outline outline;
	char *text;
	size_t length, capacity;
	size_t line;
	size_t comma_offset; /* of the last comma */
	size_t file_count, bytes_read;
};

/* One link in the chain of files being read. */
struct open_file {
	const struct open_file *includer;
	size_t depth;
	struct stat status;
	struct cursor cursor;
};

static bool copy_file(struct draft *draft, const char *path, const struct open_file *includer);

static struct place origin_of(const struct document *document, size_t line)
{
	size_t low = 0, high = document->stretch_count;

	while (high - low > 1) {
		const size_t middle = low + (high - low) / 2;

		if (document->stretches[middle].first_line <= line)
			low = middle;
		else
			high = middle;
	}

	const struct stretch *stretch = &document->stretches[low];

	return (struct place){ stretch->origin.file,
		               line ? stretch->origin.line + line - stretch->first_line : 0 };
}

static bool append(struct draft *draft, const char *text, size_t length)
{
	char *grown = array_reserve(draft->text, &draft->capacity, draft->length + length + 1, 1);

	if (!grown)
		return false;
	draft->text = grown;
	for (size_t i = 0; i < length; i++) {
		draft->line += text[i] == '\n';
		grown[draft->length++] = text[i];
	}
	grown[draft->length] = '\0';
	return true;
}

/* Starts a line of the clean text that stands for `origin`. */
static bool start_stretch(struct draft *draft, struct place origin)
{
	struct document *document = draft->document;
	struct stretch *grown = array_reserve(document->stretches, &document->stretch_capacity,
	                                      document->stretch_count + 1, sizeof(*grown));

	if (grown)
		document->stretches = grown;
	if (!grown || !append(draft, "\n", 1))
		return refuse_for_memory(draft->error, origin);
	grown[document->stretch_count++] = (struct stretch){ draft->line, origin };
	return true;
}

static bool copy_token(struct draft *draft, const struct token *token)
{
	const struct document *document = draft->document;
	const struct stretch *stretch = &document->stretches[document->stretch_count - 1];
	const size_t line = stretch->first_line + token->place.line - stretch->origin.line;
	const char *tail = token->kind == TOKEN_INTEGER ? ".0 " : " ";
	const bool after_comma = draft->outline.last_mark == ',';
	bool appended = true;

	if (!outline_accept(&draft->outline, token, draft->error))
		return false;
	if (after_comma && (*token->text == ')' || *token->text == ']'))
		draft->text[draft->comma_offset] = ' '; /* libconfig 1.5 refuses it */
	while (appended && draft->line < line)
		appended = append(draft, "\n", 1);
	if (*token->text == ',')
		draft->comma_offset = draft->length;
	if (appended && append(draft, token->text, token->length) &&
	    append(draft, tail, strlen(tail)))
		return true;
	return refuse_for_memory(draft->error, token->place);
}

/* A relative name counts from the folder of the file that includes it. */
static char *include_path(const struct token *name)
{
	const char *includer = name->place.file, *slash = strrchr(includer, '/');
	const int folder_length = slash && name->text[1] != '/' ? (int)(slash + 1 - includer) : 0;
	char *path;

	if (asprintf(&path, "%.*s%.*s", folder_length, includer, (int)name->length - 2,
	             name->text + 1) < 0)
		return NULL;
	return path;
}

static bool copy_include(struct draft *draft, struct open_file *file)
{
	const struct place place = file->cursor.place;
	struct token name;

	if (!token_read(&file->cursor, &name, draft->error))
		return false;
	if (name.kind != TOKEN_STRING)
		return refuse(draft->error, place, "@include needs a file name in quotes");
	if (file->depth == MAX_INCLUDE_DEPTH)
		return refuse(draft->error, place, "@include is nested more than %d deep",
		              MAX_INCLUDE_DEPTH);
	if (++draft->file_count > MAX_FILES)
		return refuse(draft->error, place, "more than the limit of %d included files",
		              MAX_FILES);

	char *path = include_path(&name);
	const bool copied =
		path ? copy_file(draft, path, file) : refuse_for_memory(draft->error, place);

	free(path);
	return copied && start_stretch(draft, file->cursor.place);
}

static bool copy_tokens(struct draft *draft, struct open_file *file)
{
	struct token token;

	if (!start_stretch(draft, file->cursor.place))
		return false;
	while (token_read(&file->cursor, &token, draft->error)) {
		if (token.kind == TOKEN_END)
			return file->includer ||
			       outline_accept(&draft->outline, &token, draft->error);
		if (token.kind == TOKEN_INCLUDE ? !copy_include(draft, file)
		                                : !copy_token(draft, &token))
			return false;
	}
	return false;
}

/* Why the file that `file->status` describes must not be read, or NULL. */
static const char *objection_to(const struct open_file *file)
{
	if (S_ISDIR(file->status.st_mode))
		return "it is a folder";
	if (!S_ISREG(file->status.st_mode))
		return "it is not a regular file";
	for (const struct open_file *other = file->includer; other; other = other->includer) {
		if (other->status.st_dev == file->status.st_dev &&
		    other->status.st_ino == file->status.st_ino)
			return "the includes form a cycle";
	}
	return NULL;
}

static char *read_file(struct open_file *file, struct conf_error *error)
{
	const char *path = file->cursor.place.file;
	/* Without O_NONBLOCK, opening a FIFO would wait for a writer. */
	const int fd = open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
	const char *objection =
		fd < 0 || fstat(fd, &file->status) != 0 ? strerror(errno) : objection_to(file);
	char *text = NULL;

	if (!objection)
		text = text_file_read(fd, path, CONF_MAX_BYTES, error);
	else if (file->includer)
		refusal_write(error, file->includer->cursor.place, "cannot include %.400s: %s",
		              path, objection);
	else
		refusal_write(error, (struct place){ path, 0 }, "cannot read it: %s", objection);
	if (fd >= 0)
		close(fd);
	return text;
}

static bool copy_file(struct draft *draft, const char *path, const struct open_file *includer)
{
	struct name_table *paths = &draft->document->paths;
	struct open_file file = { .includer = includer,
		                  .depth = includer ? includer->depth + 1 : 0 };
	uint32_t number;

	if (name_table_add(paths, path, &number) == NAME_NO_MEMORY)
		return refuse_for_memory(draft->error, (struct place){ path, 0 });
	file.cursor.place = (struct place){ paths->names[number], 1 };

	char *text = read_file(&file, draft->error);
	bool copied = false;

	if (!text)
		return false;
	file.cursor.at = text;
	draft->bytes_read += (size_t)file.status.st_size;
	if (includer && draft->bytes_read > CONF_MAX_BYTES)
		refusal_write(draft->error, includer->cursor.place,
		              "with this include, the files pass the limit of %d MiB in all",
		              CONF_MAX_BYTES >> 20);
	else
		copied = copy_tokens(draft, &file);
	free(text);
	return copied;
}

/* libconfig does not survive a failed allocation, so see first that all it needs is there. */
static bool has_room_to_parse(const struct draft *draft)
{
	char *volatile trial =
		malloc(4 * draft->length + LIBCONFIG_BYTES_PER_VALUE * draft->outline.value_count);
	const bool has_room = trial != NULL;

	free(trial);
	return has_room;
}

static bool parse(const struct draft *draft)
{
	config_t *config = &draft->document->config;

	if (!has_room_to_parse(draft))
		return refuse_for_memory(draft->error, origin_of(draft->document, 0));
	if (config_read_string(config, draft->text))
		return true;

	const struct place place = origin_of(draft->document, (size_t)config_error_line(config));

	if (strstr(config_error_text(config), "duplicate"))
		return refuse(draft->error, place, "a key is set a second time; keep one");
	return refuse(draft->error, place, "%s; a setting is written KEY = VALUE;",
	              config_error_text(config));
}

struct document *document_read(const char *path, struct conf_error *error)
{
	struct document *document = calloc(1, sizeof(*document));
	struct draft draft = { .document = document, .error = error, .line = 1 };

	if (!document) {
		refuse_for_memory(error, (struct place){ path, 0 });
		return NULL;
	}
	config_init(&document->config);
	if (!copy_file(&draft, path, NULL) || !parse(&draft)) {
		document_destroy(document);
		document = NULL;
	}
	free(draft.text);
	return document;
}

void document_destroy(struct document *document)
{
	if (!document)
		return;
	config_destroy(&document->config);
	name_table_clear(&document->paths);
	free(document->stretches);
	free(document);
}

const config_setting_t *document_root(const struct document *document)
{
	return config_root_setting(&document->config);
}

struct place document_place(const struct document *document, const config_setting_t *setting)
{
	return origin_of(document, config_setting_source_line(setting));
}
