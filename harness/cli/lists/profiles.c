#include "cli.h"

#include "emu/profile.h"
#include "emulated/emulated.h"
#include "support/files.h"

#include <stdlib.h>

static bool add_profile(text_t *text, const char *path, bool jsonl, problem_t *problem) {
    emu_profile_t *profile = emulated_read_profile(path, problem);
    if (profile == NULL) {
        return false;
    }
    const char *name = strrchr(path, '/') + 1;
    size_t name_length = strlen(name) - strlen(".lua");
    const char *description = emu_profile_description(profile);
    unsigned revision = emu_profile_config(profile)->identity.revision;
    if (jsonl) {
        text_add(text, "{\"name\":");
        text_add_json_string(text, name, name_length);
        text_add_format(text, ",\"revision\":%u,\"description\":", revision);
        text_add_json_string(text, description, strlen(description));
        text_add(text, ",\"path\":");
        text_add_json_string(text, path, strlen(path));
        text_add(text, "}\n");
    } else {
        text_add_format(text, "%-9.*s HART %u  ", (int)name_length, name, revision);
        text_add_for_terminal(text, description, strlen(description));
        text_add_char(text, '\n');
    }
    emu_profile_free(profile);
    return true;
}

int cli_list_profiles(const cli_args_t *args, bool jsonl) {
    (void)args;
    problem_t problem;
    char *folder = data_path("profiles", &problem);
    char **paths = folder != NULL ? file_list(folder, ".lua", &problem) : NULL;
    text_t text = {0};
    bool listed = paths != NULL;
    for (char **path = paths; listed && *path != NULL; path++) {
        listed = add_profile(&text, *path, jsonl, &problem);
    }
    cli_print(&text);
    text_free(&text);
    file_list_free(paths);
    free(folder);
    return listed ? CLI_EXIT_OK : cli_fail(&problem);
}
