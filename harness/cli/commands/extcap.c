/* Wireshark's protocol for outside capture programs: see its extcap(4). */
#include "support/clock.h"
#include "support/files.h"
#include "target.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>

#define INTERFACE "hart-modem"
#define TURN_NS (100 * NS_PER_MS)

static void add_port(void *context, const port_info_t *info) {
    if (strpbrk(info->path, "{}\n") == NULL) {
        text_add_format(context, " %s", info->path);
    }
}

static void describe(const cli_args_t *args, text_t *out) {
    if (cli_flag(args, "extcap-interfaces")) {
        text_add(out, "extcap {version=" HARTCHECK_VERSION "}\n"
                      "interface {value=" INTERFACE "}{display=HART modem (hartcheck)}\n");
    } else if (cli_flag(args, "extcap-dlts")) {
        text_add(out, "dlt {number=1}{name=EN10MB}{display=HART frames as HART-IP}\n");
    } else if (cli_flag(args, "extcap-config")) {
        text_add(
            out,
            "arg {number=0}{call=--port}{display=Serial port}{type=string}{default=/dev/ttyUSB0}"
            "{tooltip=The port of the modem. Attached now:");
        port_list(add_port, out, NULL);
        text_add(out,
                 "}\narg {number=1}{call=--baud}{display=Bit rate}{type=unsigned}{default=1200}\n");
    } else if (cli_value(args, "extcap-capture-filter") != NULL &&
               cli_value(args, "extcap-capture-filter")[0] != 0) {
        text_add(out, "a HART modem takes no capture filter\n");
    }
}

static bool capture(const cli_args_t *args, problem_t *problem) {
    const char *fifo = cli_value(args, "fifo");
    /* Wireshark waits until the FIFO has been opened, even if all else fails. */
    capture_recorder_t *recorder = fifo != NULL ? capture_recorder_open_pcap(fifo, problem) : NULL;
    if (recorder == NULL) {
        return fifo == NULL && problem_set(problem, "--capture needs --fifo");
    }
    link_options_t options = {.interrupted = cli_catch_interrupts()};
    link_t *link = NULL;
    if (cli_value(args, "port") == NULL || cli_value(args, "port")[0] == 0) {
        problem_set(problem, "choose the modem's serial port in the options of the interface");
    } else if (target_read_port_options(args, &options.port, problem)) {
        text_t target = {0};
        text_add_format(&target, "serial:%s", cli_value(args, "port"));
        options.port.receive_only = true;
        link = link_open(text_string(&target), &options, problem);
        text_free(&target);
    }
    bool listening = link != NULL && link_observe(link, capture_recorder_add, recorder);
    /* A FIFO that has been closed is the end of the capture, and no fault. */
    while (listening && !*options.interrupted && capture_recorder_check(recorder, NULL)) {
        listening = link_wait_until(link, link_now(link) + TURN_NS, problem);
    }
    link_close(link);
    capture_recorder_close(recorder, NULL);
    return listening;
}

/* Wireshark runs each program in its folder with no subcommand, so a script adds that. */
static bool install(const char *folder, text_t *out, problem_t *problem) {
    char *program = realpath("/proc/self/exe", NULL);
    if (program == NULL) {
        return problem_set(problem, "cannot tell where hartcheck is: %s", strerror(errno));
    }
    text_t script = {0};
    text_add(&script, "#!/bin/sh\nexec '");
    for (const char *at = program; *at != 0; at++) {
        text_add(&script, *at == '\'' ? "'\\''" : (char[]){*at, 0});
    }
    text_add(&script, "' extcap \"$@\"\n");
    text_t path = {0};
    text_add_format(&path, "%s/hartcheck-extcap", folder);
    bool done = file_write_atomic(text_string(&path), script.data, script.length, problem) &&
                (chmod(text_string(&path), 0755) == 0 ||
                 problem_set(problem, "cannot make %s executable: %s", text_string(&path),
                             strerror(errno)));
    if (done) {
        text_add_format(out, "wrote %s\n", text_string(&path));
    }
    text_free(&path);
    text_free(&script);
    free(program);
    return done;
}

static int run(const cli_args_t *args) {
    problem_t problem;
    text_t out = {0};
    bool done = true;
    if (cli_value(args, "install") != NULL) {
        done = install(cli_value(args, "install"), &out, &problem);
    } else if (cli_flag(args, "capture")) {
        done = capture(args, &problem);
    } else if (cli_flag(args, "extcap-interfaces") || cli_value(args, "extcap-interface") != NULL) {
        describe(args, &out);
    } else {
        done = problem_set(&problem,
                           "extcap is for Wireshark to run: set that up with --install FOLDER");
    }
    cli_print(&out);
    text_free(&out);
    return done ? CLI_EXIT_OK : cli_fail(&problem);
}

static const cli_option_t options[] = {
    {"install", "FOLDER", "add hartcheck to this extcap folder of Wireshark", 0},
    {"extcap-interfaces", NULL, "list the interfaces", 0},
    {"extcap-version", "VERSION", "the version of Wireshark", 0},
    {"extcap-interface", "NAME", "the interface: " INTERFACE, 0},
    {"extcap-dlts", NULL, "list its link types", 0},
    {"extcap-config", NULL, "list its options", 0},
    {"extcap-capture-filter", "FILTER", "not used", 0},
    {"capture", NULL, "listen, and write packets to the FIFO", 0},
    {"fifo", "FILE", "where Wireshark reads the packets", 0},
    {"port", "PATH", "the serial port of the modem", 0},
    {"baud", "N", "its rate in bit/s (default 1200)", 0},
    {0},
};

const cli_command_t cli_extcap_command = {
    .name = "extcap",
    .operands = "",
    .summary = "let Wireshark capture from a HART modem",
    .description =
        "Makes a HART modem appear in Wireshark as the interface 'HART modem', whose "
        "frames it shows as HART-IP. Run it once with --install and the folder that "
        "Wireshark names under Help, About, Folders; the other options are for Wireshark. "
        "It never transmits.",
    .options = {options},
    .examples = "hartcheck extcap --install ~/.local/lib/wireshark/extcap",
    .run = run,
};
