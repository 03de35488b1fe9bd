#include "compare/compare.h"

#include "report_files.h"
#include "reports/document.h"

static int run(const cli_args_t *args) {
    problem_t problem;
    json_t *report = cli_reports_check(args, &problem)
                         ? compare_files(cli_operand(args, 0), cli_operand(args, 1), &problem)
                         : NULL;
    if (!report) {
        return cli_fail(&problem);
    }
    text_t text = {0};
    report_add_comparison(&text, report, (report_style_t){.colour = cli_use_colour()});
    cli_print(&text);
    text_free(&text);
    bool broken = doc_integer(json_object_get(report, "summary"), "break") > 0;
    bool written = cli_reports_write(args, report);
    json_decref(report);
    if (!written) {
        return CLI_EXIT_USAGE;
    }
    return broken ? CLI_EXIT_FAILED : CLI_EXIT_OK;
}

static const cli_option_t options[] = {
    {"json", "FILE", "write the differences as JSON", 0},
    {0},
};

const cli_command_t cli_compare_command = {
    .name = "compare",
    .operands = "OLD.json NEW.json",
    .min_operands = 2,
    .max_operands = 2,
    .summary = "show what changed between the test reports of two firmware versions",
    .description = "Compares two reports that 'hartcheck test --json' wrote for one device type. "
                   "It shows the tests that newly fail or were fixed, and breaks of the revision "
                   "rules (HCF_SPEC-99 section 6): a command removed, an answer shortened, a "
                   "variable reclassified, or an addition without a new device revision. It exits "
                   "with 1 if a rule is broken or a test newly fails.",
    .options = {options},
    .examples = "hartcheck compare release-1.4.json nightly.json",
    .run = run,
};
