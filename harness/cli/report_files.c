#include "report_files.h"

#include "support/files.h"

#include <sys/stat.h>

const cli_option_t cli_report_options[] = {
    {"json", "FILE", "write the report as JSON", 0},
    {"junit", "FILE", "write the report as JUnit XML", 0},
    {"html", "FILE", "write the report as one self-contained web page", 0},
    {0},
};

/* In the order of the options. */
static report_writer_t *const writers[] = {report_add_json, report_add_junit, report_add_html};

static const char *report_path(const cli_args_t *args, size_t index) {
    return cli_value(args, cli_report_options[index].name);
}

bool cli_reports_wanted(const cli_args_t *args) {
    bool wanted = false;
    for (size_t i = 0; i < COUNT_OF(writers); i++) {
        wanted = wanted || report_path(args, i);
    }
    return wanted;
}

static bool would_overwrite(const char *path, const char *other) {
    struct stat a;
    struct stat b;
    if (!other) {
        return false;
    }
    if (stat(path, &a) != 0 || stat(other, &b) != 0) {
        return strcmp(path, other) == 0;
    }
    return S_ISREG(a.st_mode) && a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

static bool is_other_file_of_run(const cli_args_t *args, size_t index) {
    static const char *const file_options[] = {"record", "profile", "waivers", "fixture"};
    const char *path = report_path(args, index);
    bool clash = false;
    for (size_t i = 0; i < index; i++) {
        clash = clash || would_overwrite(path, report_path(args, i));
    }
    for (size_t i = 0; i < COUNT_OF(file_options); i++) {
        clash = clash || would_overwrite(path, cli_value(args, file_options[i]));
    }
    for (size_t i = 0; cli_operand(args, i); i++) {
        clash = clash || would_overwrite(path, cli_operand(args, i));
    }
    return clash;
}

bool cli_reports_check(const cli_args_t *args, problem_t *problem) {
    for (size_t i = 0; i < COUNT_OF(writers); i++) {
        const char *path = report_path(args, i);
        if (path && is_other_file_of_run(args, i)) {
            return problem_set(problem, "--%s would overwrite %s, which this run also uses",
                               cli_report_options[i].name, path);
        }
        if (path && !file_check_writable(path, problem)) {
            return false;
        }
    }
    return true;
}

static bool write_report(const char *path, report_writer_t *writer, const json_t *report) {
    text_t content = {0};
    writer(&content, report);
    problem_t problem;
    bool ok = content.failed ? problem_set(&problem, "cannot write %s: out of memory", path)
                             : file_write_atomic(path, content.data, content.length, &problem);
    text_free(&content);
    if (!ok) {
        cli_fail(&problem);
    }
    return ok;
}

bool cli_reports_write(const cli_args_t *args, const json_t *report) {
    bool ok = true;
    for (size_t i = 0; i < COUNT_OF(writers); i++) {
        const char *path = report_path(args, i);
        ok = (!path || write_report(path, writers[i], report)) && ok;
    }
    return ok;
}
