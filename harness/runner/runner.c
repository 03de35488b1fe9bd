#include "runner/runner.h"

#include "bench.h"
#include "reports/report.h"

#include <stdlib.h>

typedef struct {
    const runner_options_t *options;
    json_t *report;
    bench_t bench;
    const script_test_t *test;
    size_t done;
    runner_result_t result;
    problem_t stop; /* why no further test runs, or an empty message */
} run_t;

static json_t *seconds_json(int64_t duration_ns) {
    int64_t milliseconds = duration_ns / NS_PER_MS;
    return json_real((double)milliseconds / 1000);
}

void runner_start_report(json_t *report) {
    json_object_update_new(report,
                           json_pack("{s{si si si si si si} sf sf s[] s[] s[] s[]}", "summary",
                                     "pass", 0, "fail", 0, "warn", 0, "skip", 0, "error", 0,
                                     "waived", 0, "wire_seconds", 0.0, "seconds", 0.0, "tests",
                                     "stale_waivers", "not_restored", "irreversible"));
}

static void worsen(run_t *run, runner_result_t result) {
    run->result = result > run->result ? result : run->result;
}

static void stop(run_t *run, runner_result_t result, const char *reason) {
    worsen(run, result);
    if (run->stop.message[0] == '\0') {
        problem_set(&run->stop, "%s", reason);
    }
}

static void stop_for(run_t *run, const problem_t *problem) {
    stop(run, problem->kind == PROBLEM_DEVICE ? RUNNER_DEVICE_TROUBLE : RUNNER_BROKEN,
         problem->message);
}

static bool declare_commands(const runner_options_t *options, problem_t *problem) {
    access_t *access = master_access(options->master);
    const hart_extension_t *extension = plan_extension(options->plan);
    const script_declaration_t *declared = NULL;
    bool fit = true;
    for (size_t i = 0; extension != NULL && i < extension->command_count; i++) {
        const hart_command_t *command = &extension->commands[i];
        fit = fit && access_declare(access, command->number, (access_level_t)command->effect);
    }
    for (size_t i = 0; (declared = script_declaration_at(plan_script(options->plan), i)); i++) {
        fit = fit && access_declare(access, declared->command, declared->level);
    }
    return fit || problem_set(problem, "more than %d commands are declared", ACCESS_MAX_DECLARED);
}

static bool set_up_bench(bench_t *bench, const runner_options_t *options, problem_t *problem) {
    master_t *master = options->master;
    bench->master = master;
    bench->extension = plan_extension(options->plan);
    bench->hands = (hands_t){.master = master, .fixture = options->fixture};
    bench->not_undone = json_array();
    bench->host = (script_host_t){&bench_operations,
                                  bench,
                                  master,
                                  &bench->knowledge.device,
                                  &bench->identity,
                                  link_now(master_link(master))};
    bench->journal = journal_new(bench->extension, problem);
    if (bench->journal == NULL || !declare_commands(options, problem)) {
        return false;
    }
    bench_meet_device(bench);
    keeper_options_t keeping = {master,
                                bench->extension,
                                plan_script(options->plan),
                                options->snapshot_path,
                                options->events.snapshot_saved,
                                options->events.context};
    bench->keeper = keeper_new(&keeping, problem);
    return bench->keeper != NULL;
}

static bool is_interrupted(const run_t *run) {
    return run->options->interrupted != NULL && *run->options->interrupted != 0;
}

static void heed_interrupts(bench_t *bench, const volatile sig_atomic_t *interrupted) {
    bench->interrupted = interrupted;
    master_set_interrupt(bench->master, interrupted);
}

static void show_progress(void *context, double fraction) {
    const run_t *run = context;
    const runner_events_t *events = &run->options->events;
    if (events->progress != NULL) {
        events->progress(events->context, run->test, (double)run->done + fraction,
                         plan_count(run->options->plan));
    }
}

static void count(json_t *report, const char *key) {
    json_t *counter = json_object_get(json_object_get(report, "summary"), key);
    json_integer_set(counter, json_integer_value(counter) + 1);
}

static void report_test(run_t *run, json_t *test) {
    const runner_options_t *options = run->options;
    if (test == NULL) {
        stop(run, RUNNER_BROKEN, "out of memory");
        return;
    }
    waivers_apply(options->waivers, test);
    const char *verdict = json_string_value(json_object_get(test, "verdict"));
    count(run->report, verdict);
    if (json_object_get(test, "waiver") != NULL) {
        count(run->report, "waived");
    }
    bool failed = strcmp(verdict, "fail") == 0;
    if (failed || strcmp(verdict, "error") == 0) {
        worsen(run, failed ? RUNNER_FAILED : RUNNER_BROKEN);
        if (options->fail_fast && run->done + 1 < plan_count(options->plan)) {
            stop(run, run->result, "stopped by --fail-fast");
        }
    }
    if (options->events.test_ended && !options->events.test_ended(options->events.context, test)) {
        stop(run, RUNNER_BROKEN, "the results could not be written");
    }
    json_array_append_new(json_object_get(run->report, "tests"), test);
    run->done++;
}

/* Whatever happened in the test, this runs to its end. */
static script_ending_t tidy_up(run_t *run, script_ending_t ending, problem_t *reason) {
    bench_t *bench = &run->bench;
    problem_t problem;
    heed_interrupts(bench, NULL);
    bench_start_budget(bench, true);
    if (!script_clean_up(plan_script(run->options->plan), &problem) && ending < SCRIPT_RAISED) {
        ending = SCRIPT_BROKEN;
        problem_set(reason, "cleanup: %s", problem.message);
    }
    master_session_close_all(bench->master);
    if (bench->is_broken) {
        stop_for(run, &bench->breakage);
    }
    if (!bench_put_back(bench, &problem)) {
        problem_prefix(&problem, "the device was lost");
        stop(run, bench->is_broken ? run->result : RUNNER_DEVICE_TROUBLE, problem.message);
    } else if (bench->subscribed) {
        master_subscribe(bench->master, false, &problem);
    }
    bench->subscribed = false;
    return ending;
}

/* A shipped test that trips on a device which has failed others may have met a senseless value, or
 * a bug of its own. Only a mended device can tell, so neither is blamed. */
static script_ending_t excuse_tripping(const run_t *run, script_ending_t ending,
                                       problem_t *reason) {
    if (ending != SCRIPT_RAISED || !run->test->shipped || run->result != RUNNER_FAILED ||
        journal_failures(run->bench.journal) > 0) {
        return ending;
    }
    problem_prefix(reason, "mend the earlier failures first, as this test could not use the "
                           "device's answers");
    return SCRIPT_SKIPPED;
}

static void run_test(run_t *run, size_t index) {
    const runner_options_t *options = run->options;
    bench_t *bench = &run->bench;
    script_t *script = plan_script(options->plan);
    const script_test_t *test = script_test_at(script, index);
    run->test = test;
    show_progress(run, 0);
    int64_t started_ns = link_now(master_link(bench->master));
    problem_t reason;
    journal_begin(bench->journal, test);
    master_access(bench->master)->server_commands = !test->shipped;
    heed_interrupts(bench, options->interrupted);
    bench_start_budget(bench, !test->opt_in);
    script_ending_t ending = script_run(script, index, &bench->host, &reason);
    ending = excuse_tripping(run, ending, &reason);
    bool was_cut_short = is_interrupted(run);
    ending = tidy_up(run, ending, &reason);
    if (was_cut_short) {
        ending = SCRIPT_SKIPPED;
        problem_set(&reason, "interrupted before its end");
    }
    json_t *result =
        journal_conclude(bench->journal, ending, reason.message, options->all_exchanges);
    json_object_set_new(result, "wire_seconds",
                        seconds_json(link_now(master_link(bench->master)) - started_ns));
    report_test(run, result);
    if (was_cut_short) {
        stop(run, RUNNER_INTERRUPTED, "interrupted");
    }
}

static void run_tests(run_t *run) {
    const plan_t *plan = run->options->plan;
    for (size_t i = 0; script_test_at(plan_script(plan), i) && run->stop.message[0] == '\0'; i++) {
        if (!plan_includes(plan, i)) {
            continue;
        }
        if (is_interrupted(run)) {
            stop(run, RUNNER_INTERRUPTED, "interrupted");
        } else {
            run_test(run, i);
        }
    }
}

static void finish_with_device(run_t *run) {
    bench_t *bench = &run->bench;
    json_t *not_restored = json_object_get(run->report, "not_restored");
    heed_interrupts(bench, NULL);
    keeper_finish(bench->keeper, bench->is_doubtful, not_restored);
    json_array_extend(not_restored, bench->not_undone);
    /* The device of an emu: target ends with the run, so there its faults matter more. */
    bool outlasts_run = !link_abilities(master_link(bench->master))->emulator;
    if (outlasts_run) {
        json_object_set(run->report, "irreversible", keeper_irreversible(bench->keeper));
    }
    if (json_array_size(not_restored) > 0 && (outlasts_run || run->result == RUNNER_PASSED)) {
        worsen(run, RUNNER_DEVICE_TROUBLE);
    }
    if (keeper_has_file(bench->keeper)) {
        json_object_set_new(run->report, "snapshot", report_string(run->options->snapshot_path));
    }
    json_object_set_new(
        run->report, "wire_seconds",
        seconds_json(link_now(master_link(bench->master)) - bench->host.started_ns));
}

static void describe_device(run_t *run) {
    json_object_set_new(run->report, "device",
                        knowledge_json(&run->bench.knowledge, master_device(run->bench.master)));
}

static void run_on_bench(run_t *run) {
    const runner_options_t *options = run->options;
    master_hooks_t hooks = bench_hooks;
    hooks.context = &run->bench;
    run->bench.progress = show_progress;
    run->bench.progress_context = run;
    master_set_hooks(options->master, &hooks);
    describe_device(run);
    if (options->events.started != NULL) {
        options->events.started(options->events.context, run->report);
    }
    run_tests(run);
    finish_with_device(run);
    describe_device(run);
    master_set_hooks(options->master, NULL);
}

static void note_ending(run_t *run) {
    const runner_options_t *options = run->options;
    if (run->stop.message[0] == '\0') {
        json_object_set_new(run->report, "stale_waivers",
                            waivers_stale(options->waivers, options->plan));
        return;
    }
    problem_t reason;
    problem_set(&reason, "%s; %zu of %zu tests were not run", run->stop.message,
                plan_count(options->plan) - run->done, plan_count(options->plan));
    report_mark_incomplete(run->report, reason.message);
}

runner_result_t runner_run(const runner_options_t *options, json_t *report) {
    int64_t started_ns = clock_monotonic_ns();
    runner_start_report(report);
    run_t *run = calloc(1, sizeof *run);
    if (run == NULL) {
        report_mark_incomplete(report, "out of memory");
        return RUNNER_BROKEN;
    }
    run->options = options;
    run->report = report;
    problem_t problem;
    if (set_up_bench(&run->bench, options, &problem)) {
        run_on_bench(run);
    } else {
        stop_for(run, &problem);
    }
    note_ending(run);
    json_object_set_new(report, "seconds", seconds_json(clock_monotonic_ns() - started_ns));

    runner_result_t result = run->result;
    keeper_free(run->bench.keeper);
    journal_free(run->bench.journal);
    json_decref(run->bench.not_undone);
    free(run);
    return result;
}
