/* The options and the opening that every subcommand with a TARGET shares. */
#ifndef CLI_TARGET_H
#define CLI_TARGET_H

#include "capture/recorder.h"
#include "cli.h"
#include "master/master.h"

/* --poll, --address, --tag, --long-tag, --sub-device and --allow. */
extern const cli_option_t target_device_options[];
/* --record, --master, the time limits, and the HART-IP options. */
extern const cli_option_t target_link_options[];
/* --baud, --rts, --rts-lead, --rts-hold and --latency, which `emulate` shares. */
extern const cli_option_t target_serial_options[];

typedef struct {
    link_t *link;
    master_t *master;
    capture_recorder_t *recorder; /* or NULL */
    const volatile sig_atomic_t *interrupted;
} target_t;

/* Opens the link, the recording and the master at the allowed level, and catches interrupts. It
 * sends nothing. After a failure there is nothing to close. */
bool target_open(target_t *target, const char *name, const cli_args_t *args, problem_t *problem);
/* Whether any option chooses a device. */
bool target_names_device(const cli_args_t *args);
/* Finds the device that the options choose: master_device() is then set. */
bool target_identify(target_t *target, const cli_args_t *args, problem_t *problem);
/* False if the recording could not be completed. */
bool target_close(target_t *target, problem_t *problem);
/* Closes the target, prints the problem unless the work `is_done`, and gives the exit code. */
int target_finish(target_t *target, bool is_done, problem_t *problem);

bool target_read_port_options(const cli_args_t *args, port_options_t *options, problem_t *problem);
/* Leaves `*address` as it is if the option is not given. */
bool target_read_long_address(const cli_args_t *args, const char *option, uint64_t *address,
                              problem_t *problem);
/* Reads "1:2:3" and the like, and gives how many numbers it has; 0 if it is not of that form. */
size_t target_parse_numbers(const char *text, char separator, int64_t *numbers, size_t capacity);

#endif
