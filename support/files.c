#include "support/files.h"

#include "support/text.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"
#define READ_SIZE 16384

static bool read_stream(FILE *file, size_t limit, text_t *content) {
    while (content->length <= limit && !feof(file)) {
        if (!text_reserve(content, READ_SIZE)) {
            errno = ENOMEM;
            return false;
        }
        content->length += fread(content->data + content->length, 1, READ_SIZE, file);
        if (ferror(file)) {
            return false;
        }
    }
    return true;
}

char *file_read(const char *path, size_t limit, size_t *length, problem_t *problem) {
    FILE *file = fopen(path, "rb");
    text_t content = {0};
    bool ok = (file && read_stream(file, limit, &content)) ||
              problem_set(problem, "cannot read %s: %s", path, strerror(errno));
    if (file) {
        fclose(file);
    }
    if (ok && content.length > limit) {
        ok = problem_set(problem, "%s is larger than the limit of %zu bytes", path, limit);
    }
    if (!ok) {
        text_free(&content);
        return NULL;
    }
    size_t mark_length = strlen(BYTE_ORDER_MARK);
    if (strncmp(text_string(&content), BYTE_ORDER_MARK, mark_length) == 0) {
        content.length -= mark_length;
        memmove(content.data, content.data + mark_length, content.length + 1);
    }
    if (length) {
        *length = content.length;
    }
    return content.data;
}

static bool cannot_write(const char *path, problem_t *problem) {
    return problem_set(problem, "cannot write %s: %s", path, strerror(errno));
}

/* Writes it all, and closes the file. */
static bool write_and_close(int file, const char *content, size_t length) {
    bool ok = true;
    while (ok && length > 0) {
        ssize_t written = write(file, content, length);
        ok = written >= 0 || errno == EINTR;
        content += written > 0 ? written : 0;
        length -= written > 0 ? (size_t)written : 0;
    }
    /* Pipes and devices cannot be synced. */
    ok = ok && (fsync(file) == 0 || errno == EINVAL || errno == EROFS);
    int cause = errno;
    bool closed = close(file) == 0;
    errno = ok ? errno : cause;
    return ok && closed;
}

/* A device or a pipe has to be written in place: renaming would replace the node itself. */
static bool is_special_file(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && !S_ISREG(status.st_mode);
}

typedef struct {
    char target[PATH_MAX]; /* with links followed */
    char draft[PATH_MAX + 32];
} replacement_t;

static int open_draft(const char *path, replacement_t *replacement) {
    if (*path == '\0') {
        errno = ENOENT;
        return -1;
    }
    if (!realpath(path, replacement->target)) {
        snprintf(replacement->target, sizeof replacement->target, "%s", path);
    }
    snprintf(replacement->draft, sizeof replacement->draft, "%s.%ld.tmp", replacement->target,
             (long)getpid());
    unlink(replacement->draft);
    return open(replacement->draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
}

bool file_write_atomic(const char *path, const void *content, size_t length, problem_t *problem) {
    if (is_special_file(path)) {
        int file = open(path, O_WRONLY | O_CLOEXEC);
        return (file >= 0 && write_and_close(file, content, length)) || cannot_write(path, problem);
    }
    replacement_t replacement;
    int file = open_draft(path, &replacement);
    if (file < 0) {
        return cannot_write(path, problem);
    }
    if (!write_and_close(file, content, length) ||
        rename(replacement.draft, replacement.target) != 0) {
        cannot_write(path, problem);
        unlink(replacement.draft);
        return false;
    }
    return true;
}

bool file_check_writable(const char *path, problem_t *problem) {
    struct stat status;
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode)) {
        return problem_set(problem, "cannot write %s: it is a folder", path);
    }
    if (is_special_file(path)) {
        return access(path, W_OK) == 0 || cannot_write(path, problem);
    }
    replacement_t replacement;
    int file = open_draft(path, &replacement);
    if (file < 0) {
        return cannot_write(path, problem);
    }
    /* One byte finds a disk that is already full. */
    bool ok = write_and_close(file, "\n", 1) || cannot_write(path, problem);
    unlink(replacement.draft);
    return ok;
}

static bool is_listed(const char *name, const char *suffix) {
    size_t length = strlen(name);
    size_t suffix_length = strlen(suffix);
    return name[0] != '.' && length >= suffix_length &&
           strcmp(name + length - suffix_length, suffix) == 0;
}

char **file_list(const char *folder, const char *suffix, problem_t *problem) {
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, NULL, alphasort);
    if (count < 0) {
        problem_set(problem, "cannot read the folder %s: %s", folder, strerror(errno));
        return NULL;
    }
    char **paths = calloc((size_t)count + 1, sizeof *paths);
    bool ok = paths != NULL;
    for (int i = 0, listed = 0; i < count; i++) {
        if (ok && is_listed(entries[i]->d_name, suffix)) {
            text_t path = {0};
            text_add_format(&path, "%s/%s", folder, entries[i]->d_name);
            paths[listed++] = path.data;
            ok = !path.failed;
        }
        free(entries[i]);
    }
    free(entries);
    if (!ok) {
        file_list_free(paths);
        problem_set(problem, "out of memory while listing %s", folder);
        return NULL;
    }
    return paths;
}

void file_list_free(char **paths) {
    for (size_t i = 0; paths && paths[i]; i++) {
        free(paths[i]);
    }
    free(paths);
}
