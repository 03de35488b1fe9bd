#include "report_files.h"
#include "runner/restore.h"
#include "support/files.h"
#include "target.h"
#include "test_console.h"
#include "test_plan.h"

#include <stdlib.h>
#include <unistd.h>

/* As a shell reports a program that Ctrl-C ended. */

typedef struct {
    const cli_args_t *args;
    test_plan_values_t values;
    test_console_t console;
    runner_options_t runner;
    target_t target;
} job_t;

static bool check_snapshot_option(const char *path, problem_t *problem) {
    if (path != NULL && access(path, F_OK) == 0) {
        return problem_set(problem,
                           "%s exists, and may hold the only copy of a device's settings: restore "
                           "from it and delete it, or name another file",
                           path);
    }
    return path == NULL || file_check_writable(path, problem);
}

/* Everything that can go wrong without the device goes wrong before it is touched. */
static bool prepare(job_t *job, problem_t *problem) {
    const cli_args_t *args = job->args;
    runner_options_t *runner = &job->runner;
    const char *waivers = cli_value(args, "waivers");
    const char *fixture = cli_value(args, "fixture");
    fixture_prompt_t *prompt = fixture == NULL ? test_console_prompt() : NULL;
    if (fixture != NULL && strcmp(fixture, "none") == 0) {
        fixture = NULL;
    }
    return cli_reports_check(args, problem) &&
           check_snapshot_option(cli_value(args, "snapshot"), problem) &&
           (runner->plan = test_plan_load(args, false, &job->values, problem)) != NULL &&
           (waivers == NULL || (runner->waivers = waivers_load(waivers, problem)) != NULL) &&
           (runner->fixture = fixture_open(fixture, prompt, problem)) != NULL;
}

static json_t *strings_json(const char *const *strings, size_t count) {
    json_t *array = json_array();
    for (size_t i = 0; i < count; i++) {
        json_array_append_new(array, report_string(strings[i]));
    }
    return array;
}

static void describe_options(const job_t *job, json_t *report) {
    static const char *const files[] = {"profile", "waivers", "fixture"};
    const plan_options_t *plan = plan_options(job->runner.plan);
    json_t *options = json_pack("{ss so so}", "allow",
                                access_level_name(master_access(job->target.master)->level),
                                "suites", strings_json(plan->suites, plan->suite_count), "tests",
                                strings_json(plan->globs, plan->glob_count));
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        if (cli_value(job->args, files[i]) != NULL) {
            json_object_set_new(options, files[i], report_string(cli_value(job->args, files[i])));
        }
    }
    json_object_set_new(report, "target", report_string(job->console.target));
    json_object_set_new(report, "link", report_string(link_description(job->target.link)));
    json_object_set_new(report, "options", options);
}

/* `*made` is set to a path that the caller frees. */
static bool choose_snapshot_path(job_t *job, char **made, problem_t *problem) {
    master_t *master = job->target.master;
    job->runner.snapshot_path = cli_value(job->args, "snapshot");
    if (job->runner.snapshot_path != NULL || link_abilities(job->target.link)->emulator ||
        master_access(master)->level == ACCESS_READ) {
        return true;
    }
    char *earlier = NULL;
    *made = restore_default_path(master_device(master)->address, &earlier, problem);
    job->runner.snapshot_path = *made;
    if (earlier != NULL) {
        cli_warn("an earlier run may have left this device changed; restore it from %s, or delete "
                 "that file",
                 earlier);
    }
    free(earlier);
    return *made != NULL &&
           (file_check_writable(*made, problem) ||
            problem_prefix(problem, "there is no place for the snapshot (see --snapshot)"));
}

static int run_tests(job_t *job, json_t *report) {
    static const int exit_codes[] = {
        [RUNNER_PASSED] = CLI_EXIT_OK,
        [RUNNER_INTERRUPTED] = CLI_EXIT_INTERRUPTED,
        [RUNNER_BROKEN] = CLI_EXIT_USAGE,
        [RUNNER_FAILED] = CLI_EXIT_FAILED,
        [RUNNER_DEVICE_TROUBLE] = CLI_EXIT_DEVICE,
    };
    runner_options_t *runner = &job->runner;
    runner->master = job->target.master;
    runner->interrupted = job->target.interrupted;
    runner->fail_fast = cli_flag(job->args, "fail-fast");
    runner->all_exchanges = cli_reports_wanted(job->args);
    runner->events = test_console_events(&job->console);
    runner_result_t result = runner_run(runner, report);
    test_console_end(&job->console, report);
    return exit_codes[result];
}

/* A report is written even if the device is not found, so that no older one is taken for it. */
static int run_on_target(job_t *job) {
    problem_t problem;
    char *made_path = NULL;
    json_t *report = report_new("test");
    describe_options(job, report);
    int status;
    if (target_identify(&job->target, job->args, &problem) &&
        choose_snapshot_path(job, &made_path, &problem)) {
        status = run_tests(job, report);
    } else {
        runner_start_report(report);
        report_mark_incomplete(report, problem.message);
        status = cli_fail(&problem);
    }
    if (!cli_reports_write(job->args, report) && status != CLI_EXIT_DEVICE) {
        status = CLI_EXIT_USAGE;
    }
    json_decref(report);
    free(made_path);
    return status;
}

static int run(const cli_args_t *args) {
    job_t job = {.args = args};
    job.console.target = cli_operand(args, 0);
    job.console.style = (report_style_t){cli_use_colour(), cli_flag(args, "verbose")};
    problem_t problem;
    int status;
    if (prepare(&job, &problem) && target_open(&job.target, job.console.target, args, &problem)) {
        status = run_on_target(&job);
        if (!target_close(&job.target, &problem)) {
            int closing = cli_fail(&problem);
            status = status == CLI_EXIT_DEVICE ? status : closing;
        }
    } else {
        status = cli_fail(&problem);
    }
    fixture_close(job.runner.fixture);
    waivers_free(job.runner.waivers);
    plan_free(job.runner.plan);
    return status;
}

static const cli_option_t options[] = {
    {"suite", "NAME|PATH", "run this suite, file or folder, and not all; may be repeated", 0},
    {"test", "GLOB", "run only the tests whose id matches; may be repeated", 0},
    {"fail-fast", NULL, "stop after the first failure", 0},
    {"verbose", NULL, "also list the tests that pass or skip", 'v'},
    {"param", "NAME=VALUE", "a parameter for the tests that read it; may be repeated", 0},
    {"profile", "P", "hold the device to what this profile declares", 0},
    {"fixture", "FILE", "Lua that works power, jumper and button; 'none' never asks for a hand", 0},
    {"waivers", "FILE", "known deviations, which do not fail the run", 0},
    {"snapshot", "FILE", "where the settings are saved until they are back in the device", 0},
    {0},
};

const cli_command_t cli_test_command = {
    .name = "test",
    .operands = "TARGET",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "run conformance tests against a device",
    .description = "Tests one device against the HART specifications. Without --allow it only "
                   "reads, except on an emu: target. Before a setting is written it is saved to a "
                   "snapshot file, and after each test it is put back and read again.",
    .options = {options, cli_report_options, target_device_options, target_link_options,
                target_serial_options},
    .examples = "hartcheck test emu:hart7\n"
                "hartcheck test serial:/dev/ttyUSB0 --allow disrupt --html report.html\n"
                "hartcheck test tcp://192.0.2.10 --suite universal --test '*.cmd3.*' -v\n"
                "hartcheck test emu:hart7,fault=short-answer --fail-fast",
    .run = run,
};
