#include "runner/restore.h"

#include "target.h"

static void add_sentences(text_t *out, const char *heading, const json_t *sentences) {
    for (size_t i = 0; i < json_array_size(sentences); i++) {
        const json_t *sentence = json_array_get(sentences, i);
        text_add_format(out, "%s: ", heading);
        text_add_for_terminal(out, json_string_value(sentence), json_string_length(sentence));
        text_add_char(out, '\n');
    }
}

static int show(const json_t *result) {
    size_t restored = json_array_size(json_object_get(result, "restored"));
    size_t failed = json_array_size(json_object_get(result, "not_restored"));
    text_t out = {0};
    add_sentences(&out, "put back", json_object_get(result, "restored"));
    add_sentences(&out, "NOT put back", json_object_get(result, "not_restored"));
    add_sentences(&out, "changed for good", json_object_get(result, "irreversible"));
    if (failed > 0) {
        text_add_format(&out, "%zu put back, %zu not. Keep the snapshot, and try again.\n",
                        restored, failed);
    } else {
        text_add_format(&out,
                        "%zu put back. Every saved setting is in place, and the snapshot can "
                        "be deleted.\n",
                        restored);
    }
    cli_print(&out);
    text_free(&out);
    return failed > 0 ? CLI_EXIT_DEVICE : CLI_EXIT_OK;
}

/* If its address is silent, whatever device is there is found, so that the refusal can name it. */
static bool find_device(const restore_t *restore, target_t *target, const cli_args_t *args,
                        problem_t *problem) {
    if (target_names_device(args)) {
        return target_identify(target, args, problem);
    }
    master_selector_t selector = restore_selector(restore);
    return master_identify(target->master, &selector, problem) ||
           target_identify(target, args, &(problem_t){0});
}

static int restore_target(restore_t *restore, const cli_args_t *args) {
    problem_t problem;
    target_t target;
    if (!target_open(&target, cli_operand(args, 0), args, &problem)) {
        return cli_fail(&problem);
    }
    json_t *result = find_device(restore, &target, args, &problem)
                         ? restore_run(restore, target.master, &problem)
                         : NULL;
    int status = result != NULL ? show(result) : cli_fail(&problem);
    json_decref(result);
    if (!target_close(&target, &problem) && status == CLI_EXIT_OK) {
        status = cli_fail(&problem);
    }
    return status;
}

static int run(const cli_args_t *args) {
    problem_t problem;
    const char *level = cli_value(args, "allow");
    if (level != NULL && (strcmp(level, "read") == 0 || strcmp(level, "write") == 0)) {
        cli_warn("restore may have to write the address, the loop current and the lock, which "
                 "--allow %s forbids; leave that option out",
                 level);
        return CLI_EXIT_USAGE;
    }
    restore_t *restore = restore_open(cli_operand(args, 1), &problem);
    if (restore == NULL) {
        return cli_fail(&problem);
    }
    int status = restore_target(restore, args);
    restore_close(restore);
    return status;
}

const cli_command_t cli_restore_command = {
    .name = "restore",
    .operands = "TARGET SNAPSHOT",
    .min_operands = 2,
    .max_operands = 2,
    .summary = "put a device back after a test run that was cut off",
    .description = "Writes back each setting of the snapshot that the device no longer has, and "
                   "reads it again. The device is found by its long address, so a changed polling "
                   "address or tag does not matter. A snapshot of another device is refused. No "
                   "--allow is needed.",
    .options = {target_device_options, target_link_options, target_serial_options},
    .examples = "hartcheck restore serial:/dev/ttyUSB0 ~/.local/state/hartcheck/*.snapshot.json\n"
                "hartcheck restore tcp://192.0.2.10 before.json",
    .run = run,
};
