#include "cli.h"

#include "emu/faults.h"
#include "emulated/emulated.h"

#define NAME_COLUMN 44

static void add_member(text_t *text, const char *before, const char *value) {
    text_add(text, before);
    text_add_json_string(text, value, strlen(value));
}

static void add_json(void *context, const emu_fault_info_t *fault) {
    text_t *text = context;
    add_member(text, "{\"name\":", fault->name);
    add_member(text, ",\"description\":", fault->description);
    text_add(text, ",\"arguments\":[");
    for (size_t i = 0; i < fault->argument_count; i++) {
        add_member(text, i > 0 ? ",{\"name\":" : "{\"name\":", fault->argument_names[i]);
        add_member(text, ",\"default\":", fault->argument_defaults[i]);
        text_add_char(text, '}');
    }
    add_member(text, "],\"profile\":", fault->profile);
    add_member(text, ",\"link\":", fault->link);
    text_add_format(text, ",\"warns\":%s,\"visible\":%s}\n", fault->warns ? "true" : "false",
                    fault->visible ? "true" : "false");
}

static void add_line(void *context, const emu_fault_info_t *fault) {
    text_t *text = context;
    text_add_format(text, "%-*s %s", NAME_COLUMN, fault->name, fault->description);
    for (size_t i = 0; i < fault->argument_count; i++) {
        text_add_format(text, "%s:%s", i == 0 ? " [" : "", fault->argument_names[i]);
    }
    text_add(text, fault->argument_count > 0 ? "]" : "");
    if (strcmp(fault->profile, "hart7") != 0) {
        text_add_format(text, " (profile %s)", fault->profile);
    }
    if (strcmp(fault->link, "any") != 0) {
        text_add_format(text, " (%s only)", fault->link);
    }
    text_add(text, fault->warns ? " (warning)\n" : "\n");
}

int cli_list_faults(const cli_args_t *args, bool jsonl) {
    (void)args;
    problem_t problem;
    text_t text = {0};
    emu_faults_t *faults = emulated_read_faults(&problem);
    bool listed =
        faults != NULL && emu_faults_list(faults, jsonl ? add_json : add_line, &text, &problem);
    if (listed) {
        cli_print(&text);
    }
    text_free(&text);
    emu_faults_free(faults);
    return listed ? CLI_EXIT_OK : cli_fail(&problem);
}
