/* Finds the shipped Lua files from where the program is, so that an installation can be moved. */
#include "support/files.h"
#include "support/text.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static bool find_data_folder(char folder[PATH_MAX]) {
    static const char *const places[] = {"share", DATA_FROM_BIN};
    const char *chosen = getenv("HARTCHECK_DATA");
    if (chosen && *chosen) {
        return realpath(chosen, folder) != NULL;
    }
    char program[PATH_MAX];
    if (!realpath("/proc/self/exe", program)) {
        return false;
    }
    int folder_length = (int)(strrchr(program, '/') - program);
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        char candidate[2 * PATH_MAX];
        snprintf(candidate, sizeof candidate, "%.*s/%s/hartcheck", folder_length, program,
                 places[i]);
        if (realpath(candidate, folder)) {
            return true;
        }
    }
    return false;
}

static char *owned(char *path, problem_t *problem) {
    if (!path) {
        problem_set(problem, "out of memory");
    }
    return path;
}

char *data_path(const char *name, problem_t *problem) {
    char folder[PATH_MAX];
    if (!find_data_folder(folder)) {
        problem_set(problem, "cannot find the share/hartcheck folder with the suites and profiles; "
                             "set HARTCHECK_DATA to it");
        return NULL;
    }
    text_t path = {0};
    text_add_format(&path, "%s/%s", folder, name);
    return owned(path.data, problem);
}

char *data_profile_path(const char *profile, problem_t *problem) {
    if (strpbrk(profile, "/.")) {
        return owned(strdup(profile), problem);
    }
    char name[PATH_MAX];
    snprintf(name, sizeof name, "profiles/%s.lua", profile);
    char *path = data_path(name, problem);
    if (path && access(path, F_OK) != 0) {
        free(path);
        problem_set(problem,
                    "there is no profile named '%s'; give the path of a Lua file, or a name from "
                    "'hartcheck list profiles'",
                    profile);
        return NULL;
    }
    return path;
}
