#include "frame_output.h"

#include <inttypes.h>

#define BLOCK_SIZE 65536
#define LONG_ADDRESS_BYTES 5
#define MAX_POLLING_ADDRESS 63

const cli_option_t cli_format_options[] = {
    {"format", "text|jsonl|csv",
     "a line a frame (the default), a JSON object a frame, or a row a field", 0},
    {"verbose", NULL, "text: show every field with its bytes", 'v'},
    {"show-secrets", NULL, "do not mask passwords and keys", 0},
    {0},
};

const cli_option_t cli_filter_options[] = {
    {"command", "N", "only this command, or frames that carry it; may be repeated", 0},
    {"address", "A", "only this device: 10 hex digits, or a polling address; may be repeated", 0},
    {0},
};

static bool parse_address(const char *text, report_address_t *address) {
    int64_t polling_address = 0;
    if (strlen(text) < 2 * LONG_ADDRESS_BYTES &&
        cli_parse_integer(text, 0, MAX_POLLING_ADDRESS, &polling_address)) {
        *address = (report_address_t){.value = (uint64_t)polling_address};
        return true;
    }
    uint8_t bytes[LONG_ADDRESS_BYTES];
    hart_writer_t writer = hart_writer_on(bytes, sizeof bytes);
    if (!hart_put_hex(&writer, text)) {
        return false;
    }
    address->is_long = writer.length == LONG_ADDRESS_BYTES;
    address->value = hart_get_uint(hart_writer_bytes(&writer), 0, writer.length);
    address->value &= HART_LONG_ADDRESS_MASK;
    return address->is_long || (writer.length == 1 && address->value <= MAX_POLLING_ADDRESS);
}

static bool parse_filter(const cli_args_t *args, report_filter_t *filter, problem_t *problem) {
    if (cli_value_at(args, "command", REPORT_MAX_FILTERS) ||
        cli_value_at(args, "address", REPORT_MAX_FILTERS)) {
        return problem_set(problem, "--command and --address may each be given at most %d times",
                           REPORT_MAX_FILTERS);
    }
    for (const char *text; (text = cli_value_at(args, "command", filter->command_count));) {
        int64_t number = 0;
        if (!cli_parse_integer(text, 0, UINT16_MAX, &number)) {
            return problem_set(problem, "--command takes a number from 0 to 65535, not '%s'", text);
        }
        filter->commands[filter->command_count++] = (uint16_t)number;
    }
    for (const char *text; (text = cli_value_at(args, "address", filter->address_count));) {
        if (!parse_address(text, &filter->addresses[filter->address_count++])) {
            return problem_set(problem,
                               "--address takes 10 hex digits or a polling address from 0 to 63, "
                               "not '%s'",
                               text);
        }
    }
    return true;
}

static report_format_t chosen_format(const cli_args_t *args) {
    const char *name = cli_value(args, "format");
    if (!name || strcmp(name, "text") == 0) {
        return REPORT_TEXT;
    }
    return strcmp(name, "csv") == 0 ? REPORT_CSV : REPORT_JSONL;
}

bool cli_frame_output_open(cli_frame_output_t *output, const cli_args_t *args,
                           const hart_extension_t *extension, bool filtered, problem_t *problem) {
    report_frame_options_t options = {.format = chosen_format(args),
                                      .verbose = cli_flag(args, "verbose"),
                                      .colour = cli_use_colour(),
                                      .show_secrets = cli_flag(args, "show-secrets"),
                                      .extension = extension};
    *output = (cli_frame_output_t){0};
    if (!filtered || parse_filter(args, &options.filter, problem)) {
        output->frames = report_frames_open(&options, problem);
    }
    return output->frames != NULL;
}

void cli_frame_output_flush(void *context) {
    cli_frame_output_t *output = context;
    output->failed = !cli_print(&output->pending);
}

void cli_frame_output_add(void *context, const hart_traffic_t *traffic) {
    cli_frame_output_t *output = context;
    report_frames_write(output->frames, traffic, &output->pending);
    if (output->pending.length >= BLOCK_SIZE) {
        cli_frame_output_flush(output);
    }
}

static void tell_totals(report_totals_t totals) {
    if (totals.damaged > 0) {
        cli_warn("%" PRIu64 " of %" PRIu64 " frames damaged (%.3g%%)", totals.damaged,
                 totals.frames, 100.0 * (double)totals.damaged / (double)totals.frames);
    }
    if (totals.encrypted_sessions > 0) {
        cli_warn("encrypted HART-IP sessions, whose messages cannot be read: %" PRIu64,
                 totals.encrypted_sessions);
    }
    if (totals.too_many_devices) {
        cli_warn("past the limit of %d devices, frames were decoded without their device's tag "
                 "and revision",
                 REPORT_MAX_DEVICES);
    }
}

void cli_frame_output_close(cli_frame_output_t *output) {
    cli_frame_output_flush(output);
    if (output->frames && !output->failed) {
        tell_totals(report_frames_totals(output->frames));
    }
    report_frames_close(output->frames);
    text_free(&output->pending);
    output->frames = NULL;
}
