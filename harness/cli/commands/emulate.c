#include "cli.h"
#include "target.h"

#include "capture/recorder.h"
#include "emulated/emulated.h"
#include "server/server.h"

#define MAX_REPEATS 256

static const cli_option_t options[] = {
    {"listen", "WHERE", "udp://HOST:PORT, tcp://HOST:PORT, pty:PATH or serial:PORT; repeatable", 0},
    {"profile", "P", "the device (default hart7); repeat it for a multidrop loop", 0},
    {"fault", "NAME", "imitate a firmware mistake (see 'list faults'); repeatable", 0},
    {"control", "PATH", "make a FIFO that takes lines such as 'power-cycle'", 0},
    {"key-file", "FILE", "serve only HART-IP version 2, with these pre-shared keys", 0},
    {"udp-port-change", NULL, "move each UDP session to a port of its own", 0},
    {"record", "FILE", "save the traffic, as a packet capture (.pcap) or a text log", 0},
    {0},
};

static bool collect(const cli_args_t *args, const char *option, const char **values, size_t *count,
                    problem_t *problem) {
    for (*count = 0; *count < MAX_REPEATS && cli_value_at(args, option, *count) != NULL; ++*count) {
        values[*count] = cli_value_at(args, option, *count);
    }
    return cli_value_at(args, option, *count) == NULL ||
           problem_set(problem, "--%s can be given at most %d times", option, MAX_REPEATS);
}

static emu_loop_t *open_loop(const cli_args_t *args, problem_t *problem) {
    const char *profiles[MAX_REPEATS];
    const char *faults[MAX_REPEATS];
    emulated_options_t chosen = {.profiles = profiles, .faults = faults};
    return collect(args, "profile", profiles, &chosen.profile_count, problem) &&
                   collect(args, "fault", faults, &chosen.fault_count, problem)
               ? emulated_open(&chosen, problem)
               : NULL;
}

static void warn(const char *message) {
    cli_warn("%s", message);
}

/* Nothing is announced until everything is ready. */
static bool listen_everywhere(server_t *server, const cli_args_t *args, problem_t *problem) {
    text_t lines = {0};
    bool ready = true;
    for (size_t i = 0; ready && cli_value_at(args, "listen", i) != NULL; i++) {
        text_add(&lines, "listening on ");
        ready = server_listen(server, cli_value_at(args, "listen", i), &lines, problem);
        text_add_char(&lines, '\n');
    }
    if (ready) {
        cli_print(&lines);
    }
    text_free(&lines);
    return ready;
}

static bool serve(emu_loop_t *loop, capture_recorder_t *recorder, const cli_args_t *args,
                  problem_t *problem) {
    const volatile sig_atomic_t *interrupted = cli_catch_interrupts();
    server_options_t chosen = {
        .key_file = cli_value(args, "key-file"),
        .control_path = cli_value(args, "control"),
        .udp_port_change = cli_flag(args, "udp-port-change"),
        .observer = recorder != NULL ? capture_recorder_add : NULL,
        .observer_context = recorder,
        .warn = warn,
    };
    if (!target_read_port_options(args, &chosen.port, problem)) {
        return false;
    }
    server_t *server = server_open(loop, &chosen, problem);
    bool well = server != NULL && listen_everywhere(server, args, problem);
    while (well && !*interrupted) {
        well = server_serve(server, problem) &&
               (recorder == NULL || capture_recorder_check(recorder, problem));
    }
    server_close(server);
    return well;
}

static bool record_and_serve(emu_loop_t *loop, const cli_args_t *args, problem_t *problem) {
    const char *path = cli_value(args, "record");
    capture_recorder_t *recorder = path != NULL ? capture_recorder_open(path, problem) : NULL;
    if (path != NULL && recorder == NULL) {
        return false;
    }
    bool served = serve(loop, recorder, args, problem);
    return capture_recorder_close(recorder, served ? problem : NULL) && served;
}

static int run(const cli_args_t *args) {
    problem_t problem;
    if (cli_value(args, "listen") == NULL) {
        problem_set(&problem, "say where to listen, as in --listen tcp://127.0.0.1:5094");
        return cli_fail(&problem);
    }
    emu_loop_t *loop = open_loop(args, &problem);
    bool served = loop != NULL && record_and_serve(loop, args, &problem);
    emu_loop_free(loop);
    return served ? CLI_EXIT_OK : cli_fail(&problem);
}

const cli_command_t cli_emulate_command = {
    .name = "emulate",
    .operands = "--listen WHERE",
    .summary = "be a field device, for other programs to talk to",
    .description =
        "Serves emulated devices until it is interrupted. Once ready, it prints a line that starts "
        "'listening on' for each --listen; port 0 takes a free port, which that line shows.",
    .options = {options, target_serial_options},
    .examples = "hartcheck emulate --listen udp://127.0.0.1:5094 --listen tcp://127.0.0.1:5094\n"
                "hartcheck emulate --profile cmsh --listen pty:/tmp/hart\n"
                "hartcheck emulate --profile hart7 --profile hart5 --listen serial:/dev/ttyUSB0\n"
                "hartcheck emulate --fault short-answer:13 --listen 'tcp://[::1]:0'",
    .run = run,
};
