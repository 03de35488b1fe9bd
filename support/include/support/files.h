/* Whole files: reading them, replacing them safely, and finding the ones that ship with us. */
#ifndef SUPPORT_FILES_H
#define SUPPORT_FILES_H

#include "support/problem.h"

#include <stddef.h>

/* The NUL-terminated content, less a UTF-8 byte-order mark; the caller frees it. `length` may be
 * NULL. A file longer than `limit` is refused. */
char *file_read(const char *path, size_t limit, size_t *length, problem_t *problem);

/* Replaces the file in one step, so that a reader or a crash never sees half of it. */
bool file_write_atomic(const char *path, const void *content, size_t length, problem_t *problem);

/* Whether file_write_atomic could work, for use before a long run. It leaves nothing behind. */
bool file_check_writable(const char *path, problem_t *problem);

/* The sorted paths in `folder` that end in `suffix`, NULL-terminated. Hidden names are left out. */
char **file_list(const char *folder, const char *suffix, problem_t *problem);
void file_list_free(char **paths);

/* The path of a shipped file or folder, such as "suites" or "profiles/hart7.lua", which need not
 * exist. The caller frees it. */
char *data_path(const char *name, problem_t *problem);

/* The file behind a profile argument: a shipped profile's name, or a path. The caller frees it. */
char *data_profile_path(const char *profile, problem_t *problem);

#endif
