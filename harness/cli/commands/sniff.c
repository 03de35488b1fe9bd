#include "capture/sniffer.h"
#include "declared/declared.h"
#include "frame_output.h"
#include "support/clock.h"
#include "target.h"

#include <inttypes.h>

/* How often output is flushed and the reasons to stop are looked at. */
#define TURN_NS (50 * NS_PER_MS)

typedef struct {
    cli_frame_output_t output;
    capture_recorder_t *recorder;
    const volatile sig_atomic_t *interrupted;
    int64_t wanted;
    int64_t heard;
    int64_t duration_ns;
    link_t *link; /* one of these two */
    capture_sniffer_t *sniffer;
} sniff_t;

static void observe(void *context, const hart_traffic_t *traffic) {
    sniff_t *sniff = context;
    if (sniff->heard == sniff->wanted) {
        return;
    }
    sniff->heard += traffic->kind == HART_TRAFFIC_FRAME || traffic->kind == HART_TRAFFIC_HARTIP;
    if (sniff->recorder != NULL) {
        capture_recorder_add(sniff->recorder, traffic);
    }
    cli_frame_output_add(&sniff->output, traffic);
}

static bool open_source(sniff_t *sniff, const cli_args_t *args, problem_t *problem) {
    const char *source = cli_operand(args, 0);
    const char *interface = text_after(source, "iface:");
    if (interface != NULL) {
        sniff->sniffer =
            capture_sniffer_open(interface, cli_value(args, "filter"), observe, sniff, problem);
        return sniff->sniffer != NULL;
    }
    if (text_after(source, "serial:") == NULL &&
        (strchr(source, '/') == NULL || text_after(source, "emu:") != NULL ||
         strstr(source, "://") != NULL)) {
        return problem_set(problem, "sniff listens on serial:PORT or iface:NAME, not on '%s'",
                           source);
    }
    if (cli_value(args, "filter") != NULL) {
        return problem_set(problem, "--filter is for a network interface, not a serial port");
    }
    link_options_t options = {.interrupted = sniff->interrupted};
    if (!target_read_port_options(args, &options.port, problem)) {
        return false;
    }
    options.port.receive_only = true;
    sniff->link = link_open(source, &options, problem);
    return sniff->link != NULL && link_observe(sniff->link, observe, sniff);
}

static bool open_recorder(sniff_t *sniff, const char *path, problem_t *problem) {
    sniff->recorder = path != NULL ? capture_recorder_open(path, problem) : NULL;
    return path == NULL || sniff->recorder != NULL;
}

static bool listen_until_done(sniff_t *sniff, problem_t *problem) {
    int64_t began_ns = clock_monotonic_ns();
    while (!*sniff->interrupted && !sniff->output.failed && sniff->heard != sniff->wanted &&
           clock_monotonic_ns() - began_ns < sniff->duration_ns) {
        bool listening =
            sniff->link != NULL
                ? link_wait_until(sniff->link, link_now(sniff->link) + TURN_NS, problem)
                : capture_sniffer_listen(sniff->sniffer, TURN_NS, problem);
        cli_frame_output_flush(&sniff->output);
        if (!listening || !capture_recorder_check(sniff->recorder, problem)) {
            return false;
        }
    }
    return true;
}

static bool sniff_source(sniff_t *sniff, const cli_args_t *args, problem_t *problem) {
    bool opened = open_source(sniff, args, problem) &&
                  open_recorder(sniff, cli_value(args, "record"), problem);
    if (opened) {
        cli_warn("listening on %s",
                 sniff->link != NULL ? link_description(sniff->link) : cli_operand(args, 0));
    }
    bool done = opened && listen_until_done(sniff, problem);
    link_close(sniff->link);
    uint64_t dropped = sniff->sniffer != NULL ? capture_sniffer_close(sniff->sniffer) : 0;
    cli_frame_output_flush(&sniff->output);
    if (opened && sniff->sniffer != NULL) {
        cli_warn("%" PRId64 " HART-IP messages heard, %" PRIu64 " packets dropped%s", sniff->heard,
                 dropped, dropped > 0 ? " (--filter would lighten the load)" : "");
    } else if (opened) {
        cli_warn("%" PRId64 " frames heard", sniff->heard);
    }
    return capture_recorder_close(sniff->recorder, done ? problem : NULL) && done;
}

static int run(const cli_args_t *args) {
    problem_t problem;
    sniff_t sniff = {
        .interrupted = cli_catch_interrupts(), .wanted = INT64_MAX, .duration_ns = INT64_MAX};
    const char *profile = cli_value(args, "profile");
    declared_t *declared = profile != NULL ? declared_load(profile, &problem) : NULL;
    bool done =
        (profile == NULL || declared != NULL) &&
        cli_integer(args, "count", 1, INT64_MAX, &sniff.wanted, &problem) &&
        cli_seconds(args, "duration", &sniff.duration_ns, &problem) &&
        cli_frame_output_open(&sniff.output, args, declared_extension(declared), true, &problem) &&
        sniff_source(&sniff, args, &problem);
    cli_frame_output_close(&sniff.output);
    declared_free(declared);
    return done ? CLI_EXIT_OK : cli_fail(&problem);
}

static const cli_option_t options[] = {
    {"record", "FILE", "save all that is heard: a capture if FILE ends in .pcap, else a text log",
     0},
    {"count", "N", "stop after this many frames or HART-IP messages, shown or not", 0},
    {"duration", "SECONDS", "stop after this time", 0},
    {"profile", "P", "decode the device-specific commands and variables that it declares", 0},
    {"filter", "EXPRESSION", "iface: a pcap filter, such as 'host 10.0.0.5'", 0},
    {"baud", "N", "serial: the rate in bit/s (default 1200)", 0},
    {"latency", "MS", "serial: how long the adapter may hold characters back (default by its kind)",
     0},
    {0},
};

const cli_command_t cli_sniff_command = {
    .name = "sniff",
    .operands = "serial:PORT|iface:NAME",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "decode live traffic on a serial port or a network interface",
    .description =
        "Listens to a HART modem, or for HART-IP on any port of a network interface, and "
        "shows each frame as it comes, until Ctrl-C. It never transmits. An interface "
        "needs root or CAP_NET_RAW.",
    .options = {options, cli_format_options, cli_filter_options},
    .examples = "hartcheck sniff serial:/dev/ttyUSB0 --record loop.log\n"
                "hartcheck sniff iface:eth0 --duration 60 --record plant.pcap\n"
                "hartcheck sniff iface:any --command 48 --format jsonl",
    .run = run,
};
