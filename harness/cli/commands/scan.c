#include "clone/clone.h"
#include "device_table.h"
#include "target.h"

typedef struct {
    target_t target;
    bool jsonl;
    master_range_t range;
    master_range_t sub_range;
    bool has_sub_range;
    unsigned found;
    master_device_t first;
    unsigned troubles;
    bool has_failed;
    problem_t problem;
} scanning_t;

static void show_progress(void *context, const char *place) {
    (void)context;
    cli_progress("asking %s", place);
}

static void show_trouble(void *context, const char *place, const problem_t *problem) {
    scanning_t *scanning = context;
    scanning->troubles++;
    cli_progress_clear();
    cli_warn("%s: %s", place, problem->message);
}

static bool show_device(void *context, const master_device_t *device);

static master_visitor_t visitor_of(scanning_t *scanning) {
    return (master_visitor_t){show_device, show_progress, show_trouble, scanning};
}

static bool print_device(scanning_t *scanning, const master_device_t *device) {
    master_tags_t tags;
    master_outcome_t outcome =
        master_read_tags(scanning->target.master, device, &tags, &scanning->problem);
    text_t text = {0};
    if (scanning->found == 0) {
        scanning->first = *device;
    }
    if (scanning->found++ == 0 && !scanning->jsonl) {
        device_table_add_heading(&text);
    }
    (scanning->jsonl ? device_table_add_json : device_table_add_row)(&text, device, &tags);
    cli_progress_clear();
    bool is_printed = cli_print(&text);
    text_free(&text);
    scanning->has_failed = outcome == MASTER_LOST || outcome == MASTER_STOPPED;
    if (outcome != MASTER_ANSWERED && !scanning->has_failed) {
        cli_warn("the tags of %010llx: %s", (unsigned long long)device->address,
                 scanning->problem.message);
    }
    return is_printed && !scanning->has_failed;
}

static bool show_device(void *context, const master_device_t *device) {
    scanning_t *scanning = context;
    if (!print_device(scanning, device)) {
        return false;
    }
    if (master_is_gateway(device) && device->route.gateway == 0) {
        master_visitor_t visitor = visitor_of(scanning);
        const master_range_t *range = scanning->has_sub_range ? &scanning->sub_range : NULL;
        scanning->has_failed = !master_scan_gateway(scanning->target.master, device, range,
                                                    &visitor, &scanning->problem);
    }
    return !scanning->has_failed;
}

static bool scan_named_device(scanning_t *scanning, const cli_args_t *args) {
    if (!target_identify(&scanning->target, args, &scanning->problem)) {
        return false;
    }
    master_device_t device = *master_device(scanning->target.master);
    show_device(scanning, &device);
    return !scanning->has_failed;
}

static bool scan_range(scanning_t *scanning) {
    master_visitor_t visitor = visitor_of(scanning);
    problem_t *problem = &scanning->problem;
    if (!master_scan_loop(scanning->target.master, scanning->range, &visitor, problem) ||
        scanning->has_failed) {
        return false;
    }
    const link_t *link = scanning->target.link;
    return scanning->found > 0 ||
           problem_set_device(
               problem, "%s polling addresses %u to %u on %s. Check %s",
               scanning->troubles > 0 ? "no device could be identified at" : "nothing answers to",
               scanning->range.first, scanning->range.last, link_description(link),
               scanning->troubles > 0 ? "for noise, and for two devices with one address"
                                      : link_advice(link));
}

static bool read_range(const cli_args_t *args, const char *option, master_range_t *range,
                       problem_t *problem) {
    const char *text = cli_value(args, option);
    if (text == NULL) {
        return true;
    }
    int64_t ends[2];
    size_t count = target_parse_numbers(text, '-', ends, COUNT_OF(ends));
    if (count == 0 || ends[0] > ends[count - 1] || ends[count - 1] > MASTER_MAX_POLLING_ADDRESS) {
        return problem_set(problem,
                           "--%s takes polling addresses within 0-63, such as 0-15, not '%s'",
                           option, text);
    }
    *range = (master_range_t){(unsigned)ends[0], (unsigned)ends[count - 1]};
    return true;
}

static bool save_profile(scanning_t *scanning, clone_t *clone) {
    master_choose(scanning->target.master, &scanning->first);
    cli_progress("reading device %010llx", (unsigned long long)scanning->first.address);
    text_t summary = {0};
    bool is_saved = clone_read_device(clone, scanning->target.master, &scanning->problem) &&
                    clone_save(clone, &summary, &scanning->problem);
    cli_progress_clear();
    if (is_saved) {
        cli_warn("%s%s", text_string(&summary),
                 scanning->found > 1 ? "; it is the first one found, and --address chooses another"
                                     : "");
    }
    text_free(&summary);
    return is_saved;
}

static int run(const cli_args_t *args) {
    const char *format = cli_value(args, "format");
    scanning_t scanning = {.jsonl = format != NULL && strcmp(format, "jsonl") == 0,
                           .range = {0, MASTER_MAX_POLLING_ADDRESS},
                           .has_sub_range = cli_value(args, "sub-range") != NULL};
    problem_t *problem = &scanning.problem;
    const char *path = cli_value(args, "save-profile");
    clone_t *clone = path != NULL ? clone_open(path, CLONE_ANY_DEVICE, problem) : NULL;
    if ((path != NULL && clone == NULL) || !read_range(args, "range", &scanning.range, problem) ||
        !read_range(args, "sub-range", &scanning.sub_range, problem) ||
        !target_open(&scanning.target, cli_operand(args, 0), args, problem)) {
        clone_free(clone);
        return cli_fail(problem);
    }
    master_access(scanning.target.master)->level = ACCESS_READ;
    bool is_done =
        target_names_device(args) ? scan_named_device(&scanning, args) : scan_range(&scanning);
    is_done = is_done && (clone == NULL || save_profile(&scanning, clone));
    clone_free(clone);
    cli_progress_clear();
    return target_finish(&scanning.target, is_done, problem);
}

static const cli_option_t options[] = {
    {"range", "FIRST-LAST", "the polling addresses to ask (default 0-63)", 0},
    {"sub-range", "FIRST-LAST", "also poll these addresses on each channel of a gateway", 0},
    {"save-profile", "FILE", "write an emulator profile that answers as the device does", 0},
    {"format", "text|jsonl", "a table, or one JSON object a device", 0},
    {0},
};

const cli_command_t cli_scan_command = {
    .name = "scan",
    .operands = "TARGET",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "find the devices on a loop or behind a gateway",
    .description = "Asks each polling address, or looks for the one device that an option names, "
                   "and shows each device as it is found. The sub-devices of a gateway follow it. "
                   "A scan only reads.",
    .options = {options, target_device_options, target_link_options, target_serial_options},
    .examples = "hartcheck scan emu:iosystem\n"
                "hartcheck scan serial:/dev/ttyUSB0 --range 0-15\n"
                "hartcheck scan tcp://192.0.2.10 --long-tag 'Boiler feed pressure'",
    .run = run,
};
