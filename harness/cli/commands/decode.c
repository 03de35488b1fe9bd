#include "capture/reader.h"
#include "declared/declared.h"
#include "frame_output.h"

#define ITEMS_PER_PROGRESS 4096

static int decode_file(const char *path, const char *format, cli_frame_output_t *output) {
    problem_t problem;
    capture_reader_t *reader = capture_reader_open(path, format, &problem);
    if (!reader) {
        return cli_fail(&problem);
    }
    capture_reader_on_wait(reader, cli_frame_output_flush, output);
    const hart_traffic_t *traffic = NULL;
    for (uint64_t count = 1; !output->failed && (traffic = capture_reader_next(reader)); count++) {
        cli_frame_output_add(output, traffic);
        if (count % ITEMS_PER_PROGRESS == 0 && capture_reader_progress(reader) >= 0) {
            cli_progress("%3.0f%% of %s", 100 * capture_reader_progress(reader), path);
        }
    }
    cli_frame_output_flush(output);
    capture_outcome_t outcome =
        output->failed ? CAPTURE_COMPLETE : capture_reader_outcome(reader, &problem);
    capture_reader_close(reader);
    int exit_code = outcome == CAPTURE_COMPLETE ? CLI_EXIT_OK : cli_fail(&problem);
    return outcome == CAPTURE_DAMAGED ? CLI_EXIT_OK : exit_code;
}

static int decode_files(const cli_args_t *args, cli_frame_output_t *output) {
    int exit_code = CLI_EXIT_OK;
    const char *path = NULL;
    for (size_t i = 0; !output->failed && (path = cli_operand(args, i)); i++) {
        if (cli_operand(args, 1)) {
            report_frames_set_file(output->frames, path);
        }
        int result = decode_file(path, cli_value(args, "input-format"), output);
        exit_code = result != CLI_EXIT_OK ? result : exit_code;
    }
    return exit_code;
}

static int run(const cli_args_t *args) {
    problem_t problem;
    const char *profile = cli_value(args, "profile");
    declared_t *declared = profile ? declared_load(profile, &problem) : NULL;
    if (profile && !declared) {
        return cli_fail(&problem);
    }
    cli_frame_output_t output;
    bool opened =
        cli_frame_output_open(&output, args, declared_extension(declared), true, &problem);
    int exit_code = opened ? decode_files(args, &output) : cli_fail(&problem);
    cli_frame_output_close(&output);
    declared_free(declared);
    return exit_code;
}

static const cli_option_t options[] = {
    {"profile", "P", "decode the device-specific commands and variables that it declares", 0},
    {"input-format", CAPTURE_INPUT_FORMATS, "settle a file that is read wrongly", 0},
    {0},
};

const cli_command_t cli_decode_command = {
    .name = "decode",
    .operands = "FILE...",
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .summary = "show the frames in a capture or a serial log",
    .description = "Shows each HART frame and HART-IP message of a packet capture, a serial log or "
                   "raw bytes, with its values, units and status in words. The format is "
                   "recognised from the content. FILE may be gzipped, or - for standard input. "
                   "Times are in UTC, or as a log gives them.",
    .options = {cli_format_options, cli_filter_options, options},
    .examples = "hartcheck decode loop.pcap\n"
                "hartcheck decode modem.log -v --command 48\n"
                "hartcheck decode loop.pcap --format csv --address 264e000001 > values.csv\n"
                "echo FF FF 02 80 00 00 82 | hartcheck decode -",
    .run = run,
};
