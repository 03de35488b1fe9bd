#include "replay/replay.h"
#include "capture/injector.h"
#include "target.h"

#include <inttypes.h>
#include <sys/stat.h>

/* A damaged file has been replayed as far as it could be read. */
static int tell_outcome(capture_outcome_t outcome, const problem_t *problem) {
    int exit_code = outcome == CAPTURE_COMPLETE ? CLI_EXIT_OK : cli_fail(problem);
    return outcome == CAPTURE_DAMAGED ? CLI_EXIT_OK : exit_code;
}

static bool may_inject(void *context, uint64_t packet, hart_bytes_t bytes, bool whole) {
    const access_t *access = context;
    access_need_t need = {0};
    problem_t problem;
    access_judge_hartip(access, bytes, &need);
    bool allowed =
        access_allows(access, &need, &problem) &&
        (whole || access->level == ACCESS_CALIBRATE ||
         problem_set(&problem, "part of a message cannot be judged, and needs --allow calibrate"));
    if (!allowed) {
        cli_warn("packet %" PRIu64 " withheld: %s", packet, problem.message);
    }
    return allowed;
}

static int inject(const cli_args_t *args, const char *interface) {
    problem_t problem;
    if (target_names_device(args) || cli_value(args, "from") != NULL ||
        cli_value(args, "record") != NULL) {
        problem_set(&problem, "injected packets keep their addresses and get no answers here, so "
                              "no device can be chosen and nothing recorded");
        return cli_fail(&problem);
    }
    access_t access = {.undeclared_commands = true};
    if (cli_value(args, "allow") != NULL) {
        access_parse_level(cli_value(args, "allow"), &access.level);
    }
    capture_injection_t injection = {
        cli_operand(args, 0),  cli_value(args, "input-format"), interface, may_inject, &access,
        cli_catch_interrupts()};
    capture_injected_t injected;
    bool done = capture_inject(&injection, &injected, &problem);
    if (injected.sent > 0 || (done && injected.outcome <= CAPTURE_DAMAGED)) {
        text_t summary = {0};
        text_add_format(&summary,
                        "%" PRIu64 " packets injected, %" PRIu64 " withheld, %" PRIu64
                        " left out as other traffic or incomplete\n",
                        injected.sent, injected.withheld, injected.left_out);
        cli_print(&summary);
        text_free(&summary);
    }
    int exit_code =
        done ? tell_outcome(injected.outcome, &injected.file_problem) : cli_fail(&problem);
    bool falls_short =
        exit_code == CLI_EXIT_OK && cli_flag(args, "strict") && injected.withheld > 0;
    return falls_short ? CLI_EXIT_FAILED : exit_code;
}

static bool read_options(const cli_args_t *args, replay_options_t *options, problem_t *problem) {
    const char *format = cli_value(args, "format");
    options->style = (report_frame_options_t){
        .format = format != NULL && strcmp(format, "jsonl") == 0 ? REPORT_JSONL : REPORT_TEXT,
        .verbose = cli_flag(args, "verbose"),
        .colour = cli_use_colour()};
    if (!target_read_long_address(args, "from", &options->from, problem)) {
        return false;
    }
    struct stat input;
    struct stat output;
    const char *record = cli_value(args, "record");
    bool overwrites = record != NULL && stat(cli_operand(args, 0), &input) == 0 &&
                      stat(record, &output) == 0 && input.st_dev == output.st_dev &&
                      input.st_ino == output.st_ino;
    return !overwrites || problem_set(problem, "--record would overwrite the capture %s", record);
}

static void tell_totals(const replay_totals_t *totals, bool as_text) {
    text_t summary = {0};
    text_add_format(&summary,
                    "%" PRIu64 " requests sent: %" PRIu64 " same, %" PRIu64 " different, %" PRIu64
                    " not compared; %" PRIu64 " withheld",
                    totals->same + totals->different + totals->not_compared, totals->same,
                    totals->different, totals->not_compared, totals->withheld);
    if (as_text) {
        text_add_char(&summary, '\n');
        cli_print(&summary);
    } else {
        cli_warn("%s", text_string(&summary));
    }
    text_free(&summary);
    if (totals->for_others > 0) {
        cli_warn("requests left out, as they were for other devices (see --from): %" PRIu64,
                 totals->for_others);
    }
    if (totals->changes > 0) {
        cli_warn("some requests were more than reads: what they changed has not been restored");
    }
}

static int replay_file(const cli_args_t *args, const replay_options_t *options, target_t *target,
                       capture_reader_t *reader, const hart_traffic_t *traffic) {
    problem_t problem;
    master_access(target->master)->undeclared_commands = true;
    replay_t *replay = target_identify(target, args, &problem)
                           ? replay_new(target->master, options, &problem)
                           : NULL;
    if (replay == NULL) {
        return cli_fail(&problem);
    }
    text_t out = {0};
    bool linked = true;
    bool printed = true;
    for (bool more = true; more && linked && printed && !*target->interrupted;) {
        linked = replay_add(replay, traffic, &out, &problem) &&
                 capture_recorder_check(target->recorder, &problem);
        printed = cli_print(&out);
        more = traffic != NULL;
        traffic = more && linked ? capture_reader_next(reader) : NULL;
    }
    text_free(&out);
    replay_totals_t totals = *replay_totals(replay);
    replay_free(replay);
    tell_totals(&totals, options->style.format == REPORT_TEXT);
    if (*target->interrupted) {
        linked = problem_set_device(&problem, "interrupted before the end of the capture");
    }
    int exit_code = linked ? tell_outcome(capture_reader_outcome(reader, &problem), &problem)
                           : cli_fail(&problem);
    bool falls_short = totals.different > 0 || totals.withheld > 0 || totals.same == 0;
    return exit_code == CLI_EXIT_OK && falls_short && cli_flag(args, "strict") ? CLI_EXIT_FAILED
                                                                               : exit_code;
}

static int run(const cli_args_t *args) {
    const char *name = cli_operand(args, 1);
    const char *interface = text_after(name, "iface:");
    if (interface != NULL) {
        return inject(args, interface);
    }
    problem_t problem;
    replay_options_t options;
    capture_reader_t *reader =
        read_options(args, &options, &problem)
            ? capture_reader_open(cli_operand(args, 0), cli_value(args, "input-format"), &problem)
            : NULL;
    if (reader == NULL) {
        return cli_fail(&problem);
    }
    /* The device is not touched for a file that holds nothing. */
    const hart_traffic_t *first = capture_reader_next(reader);
    target_t target;
    int exit_code = CLI_EXIT_OK;
    if (first == NULL) {
        exit_code = tell_outcome(capture_reader_outcome(reader, &problem), &problem);
    } else if (!target_open(&target, name, args, &problem)) {
        exit_code = cli_fail(&problem);
    } else {
        exit_code = replay_file(args, &options, &target, reader, first);
        if (!target_close(&target, &problem) && exit_code == CLI_EXIT_OK) {
            exit_code = cli_fail(&problem);
        }
    }
    capture_reader_close(reader);
    return exit_code;
}

static const cli_option_t options[] = {
    {"from", "HEX", "the long address of the captured device to stand in for (default the first)",
     0},
    {"strict", NULL, "exit 1 unless every request is sent and every answer is the same", 0},
    {"format", "text|jsonl", "a few lines a request (the default), or a JSON object", 0},
    {"verbose", NULL, "text: show every answer, and every field with its bytes", 'v'},
    {"input-format", CAPTURE_INPUT_FORMATS, "settle a file that is read wrongly", 0},
    {0},
};

const cli_command_t cli_replay_command = {
    .name = "replay",
    .operands = "FILE TARGET|iface:NAME",
    .min_operands = 2,
    .max_operands = 2,
    .summary = "send a capture's requests to a device, or inject its packets",
    .description =
        "Sends the requests that one device got in a capture or log to the target, "
        "readdressed, and shows where the answers differ. With iface:NAME it injects the "
        "HART-IP packets as they are, which needs root or CAP_NET_RAW. Either way, what "
        "--allow does not cover is withheld, and what is changed is not restored.",
    .options = {options, target_device_options, target_link_options, target_serial_options},
    .examples = "hartcheck replay loop.pcap emu:hart7\n"
                "hartcheck replay setup.log serial:/dev/ttyUSB0 --allow write\n"
                "hartcheck replay loop.pcap iface:veth0",
    .run = run,
};
