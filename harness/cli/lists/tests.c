#include "test_plan.h"

#define ID_COLUMNS 52

static void add_member(text_t *out, const char *before, const char *text) {
    text_add(out, before);
    text_add_json_string(out, text, strlen(text));
}

static void add_json(text_t *out, const script_test_t *test) {
    add_member(out, "{\"id\":", test->id);
    add_member(out, ",\"suite\":", test->suite);
    add_member(out, ",\"title\":", test->title);
    add_member(out, ",\"spec\":", test->spec);
    add_member(out, ",\"level\":", access_level_name(test->level));
    text_add_format(out, ",\"opt_in\":%s}\n", test->opt_in ? "true" : "false");
}

static void add_line(text_t *out, const script_test_t *test) {
    text_add_format(out, "%-*s %-9s ", ID_COLUMNS, test->id, access_level_name(test->level));
    text_add_for_terminal(out, test->title, strlen(test->title));
    if (test->spec[0] != '\0') {
        text_add(out, " (");
        text_add_for_terminal(out, test->spec, strlen(test->spec));
        text_add_char(out, ')');
    }
    text_add(out, test->opt_in ? " [opt-in]\n" : "\n");
}

int cli_list_tests(const cli_args_t *args, bool jsonl) {
    problem_t problem;
    test_plan_values_t values;
    plan_t *plan = test_plan_load(args, true, &values, &problem);
    if (plan == NULL) {
        return cli_fail(&problem);
    }
    text_t out = {0};
    const script_test_t *test = NULL;
    for (size_t i = 0; (test = script_test_at(plan_script(plan), i)) != NULL; i++) {
        if (plan_includes(plan, i)) {
            (jsonl ? add_json : add_line)(&out, test);
        }
    }
    cli_print(&out);
    text_free(&out);
    plan_free(plan);
    return CLI_EXIT_OK;
}
