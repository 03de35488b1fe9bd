#include "cli.h"
#include "registry.h"

#define DECLARE(topic) cli_list_t cli_list_##topic;
#define ENTRY(topic) {#topic, cli_list_##topic},
#define TOPICS "commands|tests|rules|faults|profiles|ports"

CLI_LISTS(DECLARE)

static const struct {
    const char *name;
    cli_list_t *list;
} topics[] = {CLI_LISTS(ENTRY){0}};

static int run(const cli_args_t *args) {
    const char *format = cli_value(args, "format");
    for (size_t i = 0; topics[i].name; i++) {
        if (strcmp(topics[i].name, cli_operand(args, 0)) == 0) {
            return topics[i].list(args, format && strcmp(format, "jsonl") == 0);
        }
    }
    cli_warn("list takes " TOPICS ", not '%s'", cli_operand(args, 0));
    return CLI_EXIT_USAGE;
}

static const cli_option_t options[] = {
    {"format", "text|jsonl", "a table, or one JSON object a line", 0},
    {"profile", "P", "include what this profile declares", 0},
    {"suite", "NAME|PATH", "tests: only this suite; may be repeated", 0},
    {"test", "GLOB", "tests: only those whose id matches; may be repeated", 0},
    {0},
};

const cli_command_t cli_list_command = {
    .name = "list",
    .operands = TOPICS,
    .min_operands = 1,
    .max_operands = 1,
    .summary = "show the known commands, tests, rules, faults, profiles or serial ports",
    .description = "Shows the HART commands that can be decoded, the conformance tests, the rules "
                   "that judge traffic, the emulator's faults and profiles, or the serial ports of "
                   "this machine.",
    .options = {options},
    .examples = "hartcheck list tests --suite truncation\n"
                "hartcheck list commands --format jsonl\n"
                "hartcheck list ports",
    .run = run,
};
