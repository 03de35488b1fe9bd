#include "analysis/analysis.h"
#include "capture/reader.h"
#include "clone/clone.h"
#include "declared/declared.h"
#include "report_files.h"
#include "target.h"

#define ITEMS_PER_PROGRESS 4096

typedef struct {
    const cli_args_t *args;
    analysis_t *analysis;
    clone_t *clone; /* or NULL */
    const volatile sig_atomic_t *interrupted;
    size_t files_read;
    bool has_unreadable_file;
} job_t;

static void refuse_file(job_t *job, const problem_t *problem) {
    cli_fail(problem);
    analysis_add_unread(job->analysis, problem->message);
    job->has_unreadable_file = true;
}

static void analyze_file(job_t *job, const char *path) {
    problem_t problem;
    capture_reader_t *reader =
        capture_reader_open(path, cli_value(job->args, "input-format"), &problem);
    if (!reader) {
        if (!*job->interrupted) {
            refuse_file(job, &problem);
        }
        return;
    }
    analysis_start_file(job->analysis, path);
    const hart_traffic_t *traffic = NULL;
    uint64_t count = 0;
    while (!*job->interrupted && (traffic = capture_reader_next(reader))) {
        analysis_add(job->analysis, traffic);
        if (job->clone) {
            clone_observe(job->clone, traffic);
        }
        if (++count % ITEMS_PER_PROGRESS == 0 && capture_reader_progress(reader) >= 0) {
            cli_progress("%3.0f%% of %s", 100 * capture_reader_progress(reader), path);
        }
    }
    cli_progress_clear();
    capture_outcome_t outcome =
        *job->interrupted ? CAPTURE_COMPLETE : capture_reader_outcome(reader, &problem);
    if (outcome == CAPTURE_DAMAGED) {
        cli_warn("%s", problem.message);
        analysis_add_unread(job->analysis, problem.message);
    } else if (outcome != CAPTURE_COMPLETE) {
        refuse_file(job, &problem);
    }
    job->files_read += count > 0;
    capture_reader_close(reader);
}

static int write_report(const job_t *job, json_t *report) {
    if (*job->interrupted) {
        report_mark_incomplete(report, "interrupted");
    } else if (job->has_unreadable_file) {
        report_mark_incomplete(report, "a file could not be read");
    }
    bool is_written = cli_reports_write(job->args, report);
    text_t text = {0};
    report_add_analysis(&text, report,
                        (report_style_t){cli_use_colour(), cli_flag(job->args, "verbose")});
    cli_print(&text);
    text_free(&text);
    if (*job->interrupted) {
        return CLI_EXIT_INTERRUPTED;
    }
    if (!is_written || !json_is_true(json_object_get(report, "complete"))) {
        return CLI_EXIT_USAGE;
    }
    json_t *errors = json_object_get(json_object_get(report, "summary"), "error");
    return json_integer_value(errors) > 0 ? CLI_EXIT_FAILED : CLI_EXIT_OK;
}

static bool save_profile(const job_t *job) {
    problem_t problem;
    text_t summary = {0};
    bool is_saved = clone_save(job->clone, &summary, &problem);
    cli_warn("%s", is_saved ? text_string(&summary) : problem.message);
    text_free(&summary);
    return is_saved;
}

static int analyze_files(job_t *job) {
    const char *path = NULL;
    for (size_t i = 0; !*job->interrupted && (path = cli_operand(job->args, i)); i++) {
        analyze_file(job, path);
    }
    if (job->files_read == 0 && job->has_unreadable_file) {
        return CLI_EXIT_USAGE;
    }
    problem_t problem;
    json_t *report = analysis_finish(job->analysis, &problem);
    int exit_code = report ? write_report(job, report) : cli_fail(&problem);
    json_decref(report);
    return !job->clone || save_profile(job) ? exit_code : CLI_EXIT_USAGE;
}

static bool open_clone(job_t *job, problem_t *problem) {
    const char *path = cli_value(job->args, "save-profile");
    if (!path) {
        return !cli_value(job->args, "address") ||
               problem_set(problem, "--address only chooses the device for --save-profile");
    }
    uint64_t address = CLONE_ANY_DEVICE;
    if (!target_read_long_address(job->args, "address", &address, problem)) {
        return false;
    }
    job->clone = clone_open(path, address, problem);
    return job->clone != NULL;
}

static int run(const cli_args_t *args) {
    problem_t problem;
    const char *profile = cli_value(args, "profile");
    if (!cli_reports_check(args, &problem)) {
        return cli_fail(&problem);
    }
    declared_t *declared = profile ? declared_load(profile, &problem) : NULL;
    if (profile && !declared) {
        return cli_fail(&problem);
    }
    job_t job = {.args = args,
                 .analysis = analysis_open(declared_extension(declared), &problem),
                 .interrupted = cli_catch_interrupts()};
    int exit_code =
        job.analysis && open_clone(&job, &problem) ? analyze_files(&job) : cli_fail(&problem);
    clone_free(job.clone);
    analysis_close(job.analysis);
    declared_free(declared);
    return exit_code;
}

static const cli_option_t options[] = {
    {"profile", "P", "also judge the device-specific commands that it declares", 0},
    {"input-format", CAPTURE_INPUT_FORMATS, "settle a file that is read wrongly", 0},
    {"save-profile", "FILE",
     "write an emulator profile that answers as a device in the capture did", 0},
    {"address", "A", "the device for --save-profile, as 10 hex digits", 0},
    {"verbose", NULL, "show more of each device and finding", 'v'},
    {0},
};

const cli_command_t cli_analyze_command = {
    .name = "analyze",
    .operands = "FILE...",
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .summary = "tell which device or host in a capture misbehaves, and how",
    .description =
        "Pairs the requests and answers of a capture or a serial log, judges each "
        "exchange and each device's history, and sums up every device and host. It reads "
        "the same files as decode. It exits 1 if it finds an error; warnings and notes "
        "leave the exit code at 0. 'hartcheck list rules' shows what it checks.",
    .options = {options, cli_report_options},
    .examples = "hartcheck analyze loop.pcap\n"
                "hartcheck analyze modem.log --html report.html\n"
                "hartcheck analyze run.pcap --profile gauge.lua --junit analysis.xml",
    .run = run,
};
