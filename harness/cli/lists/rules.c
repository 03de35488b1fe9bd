#include "cli.h"

#include "analysis/analysis.h"

static void add_json(text_t *text, const hart_rule_t *rule, bool needs_history) {
    const char *const members[][2] = {
        {"id", rule->id},
        {"severity", hart_severity_name(rule->severity)},
        {"subject", hart_subject_name(rule->subject)},
        {"scope", needs_history ? "capture" : "exchange"},
        {"spec", rule->spec},
        {"title", rule->title},
        {"cause", rule->cause},
    };
    for (size_t i = 0; i < COUNT_OF(members); i++) {
        text_add_format(text, "%c\"%s\":", i == 0 ? '{' : ',', members[i][0]);
        text_add_json_string(text, members[i][1], strlen(members[i][1]));
    }
    text_add(text, "}\n");
}

int cli_list_rules(const cli_args_t *args, bool jsonl) {
    (void)args;
    text_t text = {0};
    const hart_rule_t *rule;
    for (size_t i = 0; (rule = analysis_rule_at(i)); i++) {
        if (jsonl) {
            add_json(&text, rule, hart_rule_at(i) == NULL);
        } else {
            text_add_format(&text, "%-30s %-7s %-6s %s (%s)\n", rule->id,
                            hart_severity_name(rule->severity), hart_subject_name(rule->subject),
                            rule->title, rule->spec);
        }
    }
    cli_print(&text);
    text_free(&text);
    return CLI_EXIT_OK;
}
