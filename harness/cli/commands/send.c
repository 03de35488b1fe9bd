#include "frame_output.h"
#include "request_options.h"
#include "target.h"

#include "declared/declared.h"
#include "support/clock.h"

typedef struct {
    target_t target;
    declared_t *declared;
    cli_frame_output_t output;
    cli_request_t request;
    bool single_exchange;
    int64_t repeat; /* 0 for no end */
    int64_t interval_ns;
    uint64_t frames;
} sending_t;

static void show_frame(sending_t *sending, hart_traffic_t traffic) {
    traffic.kind = HART_TRAFFIC_FRAME;
    traffic.packet = ++sending->frames;
    traffic.has_time = true;
    traffic.time_resolution_ns = link_abilities(sending->target.link)->time_resolution_ns;
    cli_frame_output_add(&sending->output, &traffic);
}

static void show_exchange(sending_t *sending, const master_reply_t *reply) {
    const master_damage_t *damage = &sending->request.request.damage;
    uint8_t errors[MASTER_MAX_REQUEST] = {0};
    for (size_t i = 0; i < damage->character_count; i++) {
        int position = damage->characters[i].position;
        if (position >= 0 && position < MASTER_MAX_REQUEST) {
            errors[position] |= damage->characters[i].errors;
        }
    }
    show_frame(sending,
               (hart_traffic_t){.bytes = reply->sent,
                                .time_ns = reply->sent_ns,
                                .preambles = reply->sent_preambles,
                                .character_errors = damage->character_count > 0 ? errors : NULL});
    if (reply->received.length > 0) {
        show_frame(sending, (hart_traffic_t){.bytes = reply->received,
                                             .time_ns = reply->began_ns,
                                             .preambles = reply->preambles,
                                             .from_server = true});
    }
    cli_frame_output_flush(&sending->output);
}

static void tell_what_it_took(const master_reply_t *reply) {
    if (reply->exchanges > 1) {
        cli_warn("that took %u exchanges (retries: %u, Busy: %u%s); --record keeps them all",
                 reply->exchanges, reply->retries, reply->busy_answers,
                 reply->delayed ? ", a delayed response" : "");
    }
    if (reply->reconnected) {
        cli_warn("the server dropped the session at this request, and answered it in a new one");
    }
    if (reply->mismatched) {
        cli_warn("the answer does not repeat the address and the command of the request");
    }
}

/* Silence and a communication error are right answers to a damaged request, and to no other. */
static master_outcome_t send_once(sending_t *sending, problem_t *problem) {
    master_reply_t reply;
    master_outcome_t outcome = (sending->single_exchange ? master_exchange : master_transact)(
        sending->target.master, &sending->request.request, &reply, problem);
    if (reply.sent_ns != 0) {
        show_exchange(sending, &reply);
    }
    bool is_damaged = reply.damaged || sending->request.request.damage.set_preambles;
    if (outcome == MASTER_ANSWERED && hart_frame_is_comm_error(&reply.frame) && !is_damaged) {
        problem_set_device(problem, "command %u was not carried out: communication error 0x%02X",
                           reply.request.command, reply.frame.code);
        return MASTER_GARBLED;
    }
    if (outcome == MASTER_ANSWERED) {
        tell_what_it_took(&reply);
    } else if (outcome == MASTER_SILENT && is_damaged) {
        cli_warn("no answer to the damaged request");
        return MASTER_ANSWERED;
    }
    return outcome;
}

/* A series goes on through the device's failures, as watching for them is what it is for. */
static bool send_series(sending_t *sending, problem_t *problem) {
    target_t *target = &sending->target;
    int64_t sent = 0;
    int64_t failed = 0;
    int64_t due_ns = link_now(target->link);
    while (sent != sending->repeat || sent == 0) {
        if (!link_wait_until(target->link, due_ns, problem)) {
            return false;
        }
        /* The pace holds without drift, but a late request is not made up for. */
        int64_t now_ns = link_now(target->link);
        due_ns = (now_ns - due_ns > sending->interval_ns ? now_ns : due_ns) + sending->interval_ns;
        master_outcome_t outcome = send_once(sending, problem);
        if (outcome == MASTER_STOPPED || sending->output.failed) {
            break;
        }
        sent++;
        if (outcome == MASTER_ANSWERED) {
            continue;
        }
        if (problem->kind != PROBLEM_DEVICE ||
            (outcome == MASTER_LOST && !master_reconnect(target->master, 0, NULL))) {
            return false;
        }
        cli_warn("%s", problem->message);
        failed++;
    }
    return failed == 0 || problem_set_device(problem, "%lld of %lld requests failed",
                                             (long long)failed, (long long)sent);
}

static bool open_gate(sending_t *sending, const cli_args_t *args, problem_t *problem) {
    access_t *access = master_access(sending->target.master);
    access->undeclared_commands = true;
    access->server_commands = true;
    const hart_extension_t *extension = declared_extension(sending->declared);
    bool has_room = true;
    for (size_t i = 0; extension != NULL && i < extension->command_count; i++) {
        const hart_command_t *command = &extension->commands[i];
        has_room &= access_declare(access, command->number, (access_level_t)command->effect);
    }
    access_level_t effect;
    if (cli_value(args, "effect") != NULL &&
        access_parse_level(cli_value(args, "effect"), &effect)) {
        has_room &= access_declare(access, sending->request.request.command, effect);
    }
    return has_room ||
           problem_set(problem, "more than %d commands are declared", ACCESS_MAX_DECLARED);
}

static void learn_from(void *frames, const hart_traffic_t *traffic) {
    report_frames_follow(frames, traffic);
}

static bool identify(sending_t *sending, const cli_args_t *args, problem_t *problem) {
    const master_request_t *request = &sending->request.request;
    bool has_own_address = request->to != MASTER_TO_DEVICE || request->raw.length > 0;
    if (has_own_address && cli_value(args, "sub-device") == NULL) {
        return true;
    }
    link_observe(sending->target.link, learn_from, sending->output.frames);
    bool is_found = target_identify(&sending->target, args, problem);
    link_unobserve(sending->target.link, learn_from, sending->output.frames);
    return is_found;
}

static bool send_to_target(sending_t *sending, const cli_args_t *args, problem_t *problem) {
    if (!open_gate(sending, args, problem) || !identify(sending, args, problem)) {
        return false;
    }
    const master_device_t *device = master_device(sending->target.master);
    if (!cli_request_encode(&sending->request, args, declared_extension(sending->declared),
                            device != NULL ? device->revision : 0, problem)) {
        return false;
    }
    return sending->repeat == 1 ? send_once(sending, problem) == MASTER_ANSWERED
                                : send_series(sending, problem);
}

static bool prepare(sending_t *sending, const cli_args_t *args, problem_t *problem) {
    sending->single_exchange = cli_flag(args, "once");
    sending->repeat = cli_value(args, "interval") != NULL ? 0 : 1;
    const char *profile = cli_value(args, "profile");
    if (profile != NULL) {
        sending->declared = declared_load(profile, problem);
    }
    return (profile == NULL || sending->declared != NULL) &&
           cli_integer(args, "repeat", 0, INT32_MAX, &sending->repeat, problem) &&
           cli_seconds(args, "interval", &sending->interval_ns, problem) &&
           cli_request_read(&sending->request, args, problem) &&
           cli_frame_output_open(&sending->output, args, declared_extension(sending->declared),
                                 false, problem);
}

static int run(const cli_args_t *args) {
    sending_t sending = {0};
    problem_t problem;
    bool is_done = prepare(&sending, args, &problem) &&
                   target_open(&sending.target, cli_operand(args, 0), args, &problem) &&
                   send_to_target(&sending, args, &problem);
    int code = target_finish(&sending.target, is_done, &problem);
    report_frames_close(sending.output.frames);
    text_free(&sending.output.pending);
    declared_free(sending.declared);
    return code;
}

static const cli_option_t options[] = {
    {"data", "HEX", "the request data as bytes, in place of fields", 0},
    {"frame", "HEX", "the whole frame with its check byte, in place of a command", 0},
    {"to", "device|poll|broadcast", "the long address (the default), that of --poll, or all zeros",
     0},
    {"extended", NULL, "go through command 31 even below 256", 0},
    {"damage", "KIND", "such as check-byte, byte-count=9 or parity=8; may be repeated", 0},
    {"once", NULL, "one exchange: no retry, and no waiting out Busy or a delayed response", 0},
    {"repeat", "N", "send it N times; 0 means until interrupted", 0},
    {"interval", "SECONDS", "from one request to the next; repeats until interrupted", 0},
    {"profile", "P", "take device-specific commands from this profile", 0},
    {"effect", "read|write|disrupt|calibrate",
     "what an undeclared command does (default calibrate)", 0},
    {0},
};

const cli_command_t cli_send_command = {
    .name = "send",
    .operands = "TARGET COMMAND [FIELD=VALUE]...",
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .summary = "send one command and show the answer",
    .description = "Finds the device, sends the command, and shows the request and its final "
                   "answer. Fields have the names that 'hartcheck list commands' and 'decode' "
                   "show. What a command changes stays changed: nothing is restored.",
    .options = {options, cli_format_options, target_device_options, target_link_options,
                target_serial_options},
    .examples = "hartcheck send emu:hart7 3\n"
                "hartcheck send emu:hart7 35 units=bar upper=10 lower=0 --allow write\n"
                "hartcheck send emu:hart7 1 --damage check-byte\n"
                "hartcheck send serial:/dev/ttyUSB0 1 --interval 2 --format csv",
    .run = run,
};
