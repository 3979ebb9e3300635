/* plugin_file.c - which Slurm a plugin was built for */

#include "cli/audit/plugin_file.h"

#include <fcntl.h>
#include <link.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/output/message.h"

static const char symbol_name[] = "plugin_version";

typedef ElfW(Ehdr) file_header;
typedef ElfW(Shdr) section_header;
typedef ElfW(Sym) symbol_entry;

struct elf_file {
	int fd;
	file_header header;
};

char *plugin_file_find(const char *plugin_dir, const char *name)
{
	while (plugin_dir && *plugin_dir) {
		const size_t length = strcspn(plugin_dir, ":");
		char *path = text_printf("%.*s/%s", (int)length, plugin_dir, name);

		if (access(path, F_OK) == 0)
			return path;
		free(path);
		plugin_dir += length + (plugin_dir[length] == ':');
	}
	return NULL;
}

static bool read_at(const struct elf_file *file, uint64_t offset, void *buffer, size_t size)
{
	return pread(file->fd, buffer, size, (off_t)offset) == (ssize_t)size;
}

static bool read_section(const struct elf_file *file, size_t index, section_header *section)
{
	return index < file->header.e_shnum &&
	       read_at(file, file->header.e_shoff + index * sizeof(*section), section,
	               sizeof(*section));
}

static bool find_symbol(const struct elf_file *file, const section_header *table,
                        symbol_entry *symbol)
{
	section_header names;
	char name[sizeof(symbol_name)];

	if (!read_section(file, table->sh_link, &names))
		return false;
	for (uint64_t at = 0; at < table->sh_size; at += sizeof(*symbol)) {
		if (!read_at(file, table->sh_offset + at, symbol, sizeof(*symbol)))
			return false;
		if (read_at(file, names.sh_offset + symbol->st_name, name, sizeof(name)) &&
		    memcmp(name, symbol_name, sizeof(name)) == 0)
			return symbol->st_shndx != SHN_UNDEF;
	}
	return false;
}

static uint32_t read_version(const struct elf_file *file)
{
	section_header section, home;
	symbol_entry symbol;
	uint32_t version;

	for (size_t i = 0; read_section(file, i, &section); i++) {
		if (section.sh_type == SHT_DYNSYM && find_symbol(file, &section, &symbol) &&
		    read_section(file, symbol.st_shndx, &home) &&
		    read_at(file, home.sh_offset + symbol.st_value - home.sh_addr, &version,
		            sizeof(version)))
			return version;
	}
	return 0;
}

uint32_t plugin_file_version(const char *path)
{
	struct elf_file file = { .fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC) };

	if (file.fd < 0)
		return 0;

	const bool is_elf = read_at(&file, 0, &file.header, sizeof(file.header)) &&
	                    memcmp(file.header.e_ident, ELFMAG, SELFMAG) == 0 &&
	                    file.header.e_shentsize == sizeof(section_header);
	const uint32_t version = is_elf ? read_version(&file) : 0;

	close(file.fd);
	return version;
}
