/* The lock, write protection, multidrop mode and the real-time clock. */
#include "state.h"

#include <math.h>

#define LOCK_STATUS_LOCKED 0x01
#define LOCK_STATUS_BY_PRIMARY 0x04
#define WRITE_PROTECT_AT 15
#define SECONDS_PER_DAY 86400.0
/* A clock may count whole seconds, and no specification says how true it has to run. */
#define CLOCK_SLACK_SECONDS 1.5
#define CLOCK_DRIFT 0.01

static void check_lock_status(analysis_t *analysis, const event_t *event) {
    const memory_t *memory = &event->device->memory;
    unsigned status = hart_get_u8(event->answer->data, 0);
    unsigned due = LOCK_STATUS_LOCKED | (memory->locked_by_primary ? LOCK_STATUS_BY_PRIMARY : 0U);
    /* The table of these bits is not at hand, and a gateway has a bit of its own. */
    unsigned mask = analysis->channel->is_session ? LOCK_STATUS_LOCKED
                                                  : LOCK_STATUS_LOCKED | LOCK_STATUS_BY_PRIMARY;
    if ((status ^ due) & mask) {
        findings_add_if(analysis, false, RULE_LOCK, 76,
                        "Command 76 answered with 0x%02x while the %s master held the lock", status,
                        memory->locked_by_primary ? "primary" : "secondary");
    }
}

static void follow_lock(analysis_t *analysis, const event_t *event) {
    device_t *device = event->device;
    memory_t *memory = &device->memory;
    uint16_t number = event->answer->command;
    bool is_of_other_master = memory->lock_code != 0 && event->primary != memory->locked_by_primary;
    /* A delayed write may have been accepted before the lock. */
    if (is_of_other_master && event->command && !delays_are_running(device) &&
        (event->command->counter == HART_COUNTER_MOVES || number == 71)) {
        findings_add_if(analysis,
                        devices_is_proven(analysis, device, memory->lock_seen) && number != 71 &&
                            event->has_address,
                        RULE_LOCK, number,
                        "Command %d succeeded while the other master held the lock", number);
    }
    if (number == 71) {
        memory->lock_code = event->has_address ? hart_get_u8(event->answer->data, 0) : 0;
        memory->locked_by_primary = event->primary;
        memory->lock_seen = moment_now(analysis, device);
    } else if (number == 76 && memory->lock_code != 0) {
        check_lock_status(analysis, event);
    }
}

static void follow_protection(analysis_t *analysis, const event_t *event) {
    memory_t *memory = &event->device->memory;
    const hart_frame_t *answer = event->answer;
    if (answer->command == 15 && hart_bytes_has(answer->data, WRITE_PROTECT_AT, 1)) {
        uint8_t code = answer->data.data[WRITE_PROTECT_AT];
        memory->protection = code == 0   ? PROTECTION_OFF
                             : code == 1 ? PROTECTION_ON
                                         : PROTECTION_UNKNOWN;
    } else if (event->may_change && !event->command) {
        memory->protection = PROTECTION_UNKNOWN; /* a maker's own command may switch it */
    } else if (memory->protection == PROTECTION_OFF && answer->code == HART_CODE_WRITE_PROTECTED) {
        findings_add(
            analysis, RULE_WRITE_PROTECT, answer->command,
            "Command %d was refused as write protected, though command 15 showed no protection",
            answer->command);
        memory->protection = PROTECTION_UNKNOWN;
    } else if (memory->protection == PROTECTION_ON && event->may_change && event->has_data &&
               event->command->counter == HART_COUNTER_MOVES &&
               !delays_are_running(event->device) &&
               hart_code_is_listed(event->command, event->device->known.revision,
                                   HART_CODE_WRITE_PROTECTED)) {
        findings_add(analysis, RULE_WRITE_PROTECT, answer->command,
                     "Command %d succeeded, though command 15 showed write protection",
                     answer->command);
        memory->protection = PROTECTION_UNKNOWN;
    }
}

static void follow_loop_mode(analysis_t *analysis, const event_t *event) {
    device_t *device = event->device;
    memory_t *memory = &device->memory;
    hart_bytes_t data = event->answer->data;
    uint16_t number = event->answer->command;
    if (number == 6 || number == 7) {
        memory->is_loop_disabled = data.length > 1 && data.data[1] == 0;
        memory->loop_mode_seen = moment_now(analysis, device);
    } else if (memory->is_loop_disabled && (number == 40 || number == 45 || number == 46)) {
        findings_add_if(analysis, devices_is_proven(analysis, device, memory->loop_mode_seen),
                        RULE_MULTIDROP, number,
                        "Command %d succeeded while the loop current was disabled", number);
    }
}

/* Days since 1 March of the year 0, which puts the leap day at the end of a year. */
static unsigned day_number(hart_date_t date) {
    unsigned year = date.year - (date.month < 3);
    unsigned month = (date.month + 9) % 12;
    return year * 365 + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + date.day;
}

static void read_clock(analysis_t *analysis, const event_t *event) {
    memory_t *memory = &event->device->memory;
    hart_bytes_t data = event->answer->data;
    hart_date_t date = hart_get_date(data, 0);
    int64_t now_ns = analysis->traffic->time_ns;
    if (!analysis->traffic->has_time || !hart_date_is_valid(date)) {
        return;
    }
    double offset = day_number(date) * SECONDS_PER_DAY +
                    (double)hart_get_u32(data, 3) / HART_TIME_TICKS_PER_SECOND -
                    (double)now_ns / 1e9;
    double passed = (double)(now_ns - memory->clock_read_ns) / 1e9;
    double gained = offset - memory->clock_offset;
    if (memory->has_clock && fabs(gained) > CLOCK_SLACK_SECONDS + CLOCK_DRIFT * passed) {
        findings_add(analysis, RULE_CLOCK, 90, "The clock moved by %.1f s in %.1f s",
                     passed + gained, passed);
    }
    memory->has_clock = true;
    memory->clock_offset = offset;
    memory->clock_read_ns = now_ns;
}

void management_follow(analysis_t *analysis, const event_t *event) {
    memory_t *memory = &event->device->memory;
    uint16_t number = event->answer->command;
    bool may_restart = number == 42 || event->answer->device_status & HART_STATUS_COLD_START;
    /* A master's first answer may tell of a restart long before the other master took the lock. */
    bool may_be_old_news = number != 42 && event->primary != memory->locked_by_primary &&
                           !memory->masters[event->primary].has_seen_warm;
    if (may_restart && may_be_old_news) {
        memory->lock_seen = (moment_t){0};
    } else if (may_restart || (number == 71 && event->answer->code == HART_CODE_DR_INITIATED)) {
        memory->lock_code = 0;
    }
    if (may_restart || (number == 89 && event->may_change)) {
        memory->has_clock = false;
    }
    follow_protection(analysis, event);
    if (!event->has_data) {
        return;
    }
    follow_loop_mode(analysis, event);
    if (number == 90) {
        read_clock(analysis, event);
    } else if (number == 71 || memory->lock_code != 0) {
        follow_lock(analysis, event);
    }
}
