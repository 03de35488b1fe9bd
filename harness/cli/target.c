#include "target.h"

#include "master/scan.h"
#include "support/clock.h"

#define LONG_ADDRESS_BYTES 5
#define MAX_RETRIES 1000
#define MAX_BAUD 4000000
#define MAX_MILLISECONDS 10000

const cli_option_t target_device_options[] = {
    {"poll", "N", "the device at this polling address (default 0)", 0},
    {"address", "HEX", "the device with this long address: 10 hex digits", 0},
    {"tag", "TAG", "the device with this tag", 0},
    {"long-tag", "TAG", "the device with this long tag", 0},
    {"sub-device", "PLACE", "behind that gateway: a number from scan, or CARD:CHANNEL[:POLL]", 0},
    {"allow", "read|write|disrupt|calibrate",
     "how much may be done to the device (default read; anything on emu:)", 0},
    {0},
};

const cli_option_t target_link_options[] = {
    {"record", "FILE", "save the traffic: a capture if FILE ends in .pcap, else a text log", 0},
    {"master", "primary|secondary", "which master to be (default primary)", 0},
    {"timeout", "SECONDS", "how long an answer may take (default 1 on a loop, 2 on HART-IP)", 0},
    {"retries", "N", "repeats after no answer or a damaged one (default 3)", 0},
    {"busy-retries", "N", "repeats while the device is Busy (default 60)", 0},
    {"delayed-timeout", "SECONDS", "how long a delayed response may take (default 30)", 0},
    {"key-file", "FILE", "use HART-IP version 2, with the IDENTITY:HEXKEY in this file", 0},
    {"inactivity", "SECONDS", "the idle time that a HART-IP session asks for (default 30)", 0},
    {0},
};

const cli_option_t target_serial_options[] = {
    {"baud", "N", "the serial rate in bit/s (default 1200)", 0},
    {"rts", NULL, "key the modem with RTS, as RS-232 modems need", 0},
    {"rts-lead", "MS", "from RTS to the first character (default 5)", 0},
    {"rts-hold", "MS", "from the last character to the release of RTS (default 3)", 0},
    {"latency", "MS", "how long the adapter may hold characters back (default by its kind)", 0},
    {0},
};

/* In the options of a link 0 asks for the default, so no time at all is given as 1 ns. */
static bool read_milliseconds(const cli_args_t *args, const char *option, int64_t *value_ns,
                              problem_t *problem) {
    int64_t milliseconds = -1;
    if (!cli_integer(args, option, 0, MAX_MILLISECONDS, &milliseconds, problem)) {
        return false;
    }
    *value_ns = milliseconds < 0 ? 0 : milliseconds == 0 ? 1 : milliseconds * NS_PER_MS;
    return true;
}

bool target_read_port_options(const cli_args_t *args, port_options_t *options, problem_t *problem) {
    int64_t baud = 0;
    if (!cli_integer(args, "baud", 50, MAX_BAUD, &baud, problem) ||
        !read_milliseconds(args, "rts-lead", &options->rts_lead_ns, problem) ||
        !read_milliseconds(args, "rts-hold", &options->rts_hold_ns, problem) ||
        !read_milliseconds(args, "latency", &options->latency_ns, problem)) {
        return false;
    }
    options->baud = (unsigned)baud;
    options->rts = cli_flag(args, "rts") || options->rts_lead_ns != 0 || options->rts_hold_ns != 0;
    return true;
}

static bool read_link_options(const cli_args_t *args, link_options_t *options, problem_t *problem) {
    const char *master = cli_value(args, "master");
    options->secondary = master != NULL && strcmp(master, "secondary") == 0;
    options->key_file = cli_value(args, "key-file");
    return cli_seconds(args, "timeout", &options->timeout_ns, problem) &&
           cli_seconds(args, "inactivity", &options->inactivity_ns, problem) &&
           target_read_port_options(args, &options->port, problem);
}

static bool read_limits(const cli_args_t *args, master_limits_t *limits, problem_t *problem) {
    int64_t retries = limits->retries;
    int64_t busy_retries = limits->busy_retries;
    if (!cli_integer(args, "retries", 0, MAX_RETRIES, &retries, problem) ||
        !cli_integer(args, "busy-retries", 0, MAX_RETRIES, &busy_retries, problem)) {
        return false;
    }
    limits->retries = (unsigned)retries;
    limits->busy_retries = (unsigned)busy_retries;
    return cli_seconds(args, "delayed-timeout", &limits->delayed_ns, problem);
}

bool target_read_long_address(const cli_args_t *args, const char *option, uint64_t *address,
                              problem_t *problem) {
    const char *text = cli_value(args, option);
    if (text == NULL) {
        return true;
    }
    uint8_t bytes[LONG_ADDRESS_BYTES];
    hart_writer_t writer = hart_writer_on(bytes, sizeof bytes);
    const char *digits = strncmp(text, "0x", 2) == 0 ? text + 2 : text;
    if (!hart_put_hex(&writer, digits) || writer.overflowed || writer.length != sizeof bytes) {
        return problem_set(problem, "--%s takes a long address of 10 hex digits, not '%s'", option,
                           text);
    }
    *address = hart_get_uint(hart_writer_bytes(&writer), 0, sizeof bytes) & HART_LONG_ADDRESS_MASK;
    return *address != HART_BROADCAST_ADDRESS ||
           problem_set(problem, "--%s cannot be the broadcast address", option);
}

static unsigned count_selectors(const cli_args_t *args) {
    static const char *const options[] = {"poll", "address", "tag", "long-tag"};
    unsigned count = 0;
    for (size_t i = 0; i < COUNT_OF(options); i++) {
        count += cli_value(args, options[i]) != NULL;
    }
    return count;
}

static bool read_selector(const cli_args_t *args, master_selector_t *selector, problem_t *problem) {
    *selector = (master_selector_t){0};
    if (count_selectors(args) > 1) {
        return problem_set(problem, "give only one of --poll, --address, --tag and --long-tag");
    }
    if (cli_value(args, "address") != NULL) {
        selector->by = MASTER_FIND_ADDRESS;
        return target_read_long_address(args, "address", &selector->address, problem);
    }
    int64_t polling_address = -1;
    if (!cli_integer(args, "poll", 0, MASTER_MAX_POLLING_ADDRESS, &polling_address, problem)) {
        return false;
    }
    if (polling_address >= 0) {
        *selector = (master_selector_t){MASTER_FIND_POLLING, .address = (uint64_t)polling_address};
    } else if (cli_value(args, "tag") != NULL) {
        *selector = (master_selector_t){MASTER_FIND_TAG, .tag = cli_value(args, "tag")};
    } else if (cli_value(args, "long-tag") != NULL) {
        *selector = (master_selector_t){MASTER_FIND_LONG_TAG, .tag = cli_value(args, "long-tag")};
    }
    return true;
}

static bool read_place(const char *text, master_place_t *place, problem_t *problem) {
    int64_t numbers[3] = {0};
    size_t count = target_parse_numbers(text, ':', numbers, COUNT_OF(numbers));
    if (count == 1 && numbers[0] >= 1 && numbers[0] <= UINT16_MAX) {
        *place = (master_place_t){.index = (unsigned)numbers[0]};
        return true;
    }
    *place = (master_place_t){0, (uint8_t)numbers[0], (uint8_t)numbers[1], (uint8_t)numbers[2]};
    return (count > 1 && numbers[0] <= UINT8_MAX && numbers[1] <= UINT8_MAX &&
            numbers[2] <= MASTER_MAX_POLLING_ADDRESS) ||
           problem_set(problem,
                       "--sub-device takes a number from 1, or CARD:CHANNEL[:POLL], not '%s'",
                       text);
}

size_t target_parse_numbers(const char *text, char separator, int64_t *numbers, size_t capacity) {
    for (size_t count = 0; count < capacity;) {
        char digits[24] = {0};
        size_t length = strcspn(text, (char[]){separator, '\0'});
        if (length >= sizeof digits ||
            !cli_parse_integer(memcpy(digits, text, length), 0, INT32_MAX, &numbers[count++])) {
            return 0;
        }
        if (text[length] == '\0') {
            return count;
        }
        text += length + 1;
    }
    return 0;
}

/* A mistake in these is found before anything is opened. */
static bool check_device_options(const cli_args_t *args, problem_t *problem) {
    master_selector_t selector;
    master_place_t place;
    const char *sub_device = cli_value(args, "sub-device");
    return read_selector(args, &selector, problem) &&
           (sub_device == NULL || read_place(sub_device, &place, problem));
}

static bool open_master(target_t *target, const cli_args_t *args, problem_t *problem) {
    target->master = master_new(target->link, problem);
    if (target->master == NULL) {
        return false;
    }
    access_t *access = master_access(target->master);
    const char *level = cli_value(args, "allow");
    if (level == NULL) {
        access->level = link_abilities(target->link)->emulator ? ACCESS_CALIBRATE : ACCESS_READ;
    } else if (!access_parse_level(level, &access->level)) {
        return problem_set(problem, "'%s' is no access level", level);
    }
    return read_limits(args, master_limits(target->master), problem);
}

static bool open_recorder(target_t *target, const char *path, problem_t *problem) {
    if (path == NULL) {
        return true;
    }
    target->recorder = capture_recorder_open(path, problem);
    return target->recorder != NULL &&
           link_observe(target->link, capture_recorder_add, target->recorder);
}

bool target_open(target_t *target, const char *name, const cli_args_t *args, problem_t *problem) {
    *target = (target_t){.interrupted = cli_catch_interrupts()};
    link_options_t options = {.interrupted = target->interrupted};
    if (!check_device_options(args, problem) || !read_link_options(args, &options, problem)) {
        return false;
    }
    target->link = link_open(name, &options, problem);
    if (target->link == NULL || !open_master(target, args, problem) ||
        !open_recorder(target, cli_value(args, "record"), problem)) {
        target_close(target, NULL);
        return false;
    }
    return true;
}

bool target_names_device(const cli_args_t *args) {
    return count_selectors(args) > 0 || cli_value(args, "sub-device") != NULL;
}

bool target_identify(target_t *target, const cli_args_t *args, problem_t *problem) {
    master_selector_t selector;
    if (!read_selector(args, &selector, problem) ||
        !master_identify(target->master, &selector, problem)) {
        return false;
    }
    master_place_t place;
    const char *sub_device = cli_value(args, "sub-device");
    return sub_device == NULL || (read_place(sub_device, &place, problem) &&
                                  master_identify_sub_device(target->master, &place, problem));
}

bool target_close(target_t *target, problem_t *problem) {
    master_free(target->master);
    link_close(target->link);
    bool is_recorded = capture_recorder_close(target->recorder, problem);
    *target = (target_t){0};
    return is_recorded;
}

int target_finish(target_t *target, bool is_done, problem_t *problem) {
    bool was_interrupted = !is_done && target->interrupted != NULL && *target->interrupted != 0;
    if (target_close(target, is_done ? problem : NULL) && is_done) {
        return CLI_EXIT_OK;
    }
    int code = cli_fail(problem);
    return was_interrupted ? CLI_EXIT_INTERRUPTED : code;
}
