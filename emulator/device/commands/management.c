/* Status, self test, reset and the lock: commands 38, 39, 41, 42, 48, 71, 76, 95 and 106. */
#include "delay.h"
#include "status.h"
#include "support/clock.h"

#define EEPROM_RESTORE 1

enum {
    CODE_RUNNING_NOT_FLUSHED = 8,
    CODE_COUNTER_MISMATCH = 9,
    CODE_INVALID_LOCK = 10,
    CODE_CANNOT_LOCK = 11,
    CODE_STATUS_MISMATCH = 14,
};

/* Common table 25. */
enum {
    IS_LOCKED = 0x01,
    IS_PERMANENT = 0x02,
    BY_PRIMARY = 0x04,
    FOR_ALL = 0x08
};

static uint8_t reset_config_changed(call_t *call) {
    retained_t *retained = &call->device->state.retained;
    if (revision_of(call->device) >= 7) {
        if (call->request.length == 1) {
            return HART_CODE_TOO_FEW_BYTES;
        }
        if (call->request.length && hart_get_u16(call->request, 0) != retained->change_counter) {
            return CODE_COUNTER_MISMATCH;
        }
        hart_put_uint(call->answer, retained->change_counter, 2);
    }
    emu_status_clear_for(call->device, call->primary, retained->config_changed);
    return HART_CODE_SUCCESS;
}

/* Every write goes straight to the EEPROM, so there is never anything to burn or restore. */
static uint8_t control_eeprom(call_t *call) {
    return request_u8(call, 0) > EEPROM_RESTORE ? HART_CODE_INVALID_SELECTION : echo(call, 1);
}

static uint8_t perform_self_test(call_t *call) {
    call->live->busy_until =
        call->device->state.now + call->config->choices.self_test_ms * NS_PER_MS;
    return HART_CODE_SUCCESS;
}

static uint8_t perform_reset(call_t *call) {
    call->live->reset_wanted = true;
    return HART_CODE_SUCCESS;
}

static uint8_t read_additional_status(call_t *call) {
    uint8_t bytes[EMU_STATUS_BYTES];
    emu_status_additional(call->device, bytes);
    hart_bytes_t status = {bytes, call->config->choices.status_length};
    hart_put_bytes(call->answer, status);
    if (revision_of(call->device) < 7 || call->request.length == 0) {
        return HART_CODE_SUCCESS;
    }
    if (call->request.length < status.length) {
        return HART_CODE_TOO_FEW_BYTES;
    }
    if (!hart_bytes_equal(hart_bytes_slice(call->request, 0, status.length), status)) {
        return CODE_STATUS_MISMATCH;
    }
    memcpy(call->live->acknowledged[call->primary], bytes, sizeof bytes);
    call->live->io.list_changed = false;
    return HART_CODE_SUCCESS;
}

static uint8_t lock_device(call_t *call) {
    uint8_t lock = request_u8(call, 0);
    if (lock > (revision_of(call->device) >= 7 ? LOCK_ALL : LOCK_PERMANENT)) {
        return CODE_INVALID_LOCK;
    }
    if (lock != LOCK_NONE && emu_delay_is_running(call->device, !call->primary)) {
        return CODE_CANNOT_LOCK;
    }
    call->device->state.retained.lock = (lock_t)lock;
    call->device->state.retained.locked_by_primary = call->primary;
    return echo(call, 1);
}

static uint8_t read_lock_state(call_t *call) {
    static const uint8_t STATES[] = {
        [LOCK_TEMPORARY] = IS_LOCKED,
        [LOCK_PERMANENT] = IS_LOCKED | IS_PERMANENT,
        [LOCK_ALL] = IS_LOCKED | IS_PERMANENT | FOR_ALL,
    };
    const retained_t *retained = &call->device->state.retained;
    bool by_primary = retained->lock != LOCK_NONE && retained->locked_by_primary;
    hart_put_u8(call->answer, STATES[retained->lock] | (by_primary ? BY_PRIMARY : 0));
    return HART_CODE_SUCCESS;
}

static uint8_t read_statistics(call_t *call) {
    put_traffic(call, &call->live->traffic);
    return HART_CODE_SUCCESS;
}

static uint8_t flush_delayed_responses(call_t *call) {
    return emu_delay_flush(call->device, call->primary) ? HART_CODE_SUCCESS
                                                        : CODE_RUNNING_NOT_FLUSHED;
}

const command_t emu_management_commands[] = {
    {38, 5, 0, CONTROLS, reset_config_changed},
    {39, 5, 1, CONTROLS | BUSY, control_eeprom},
    {41, 5, 0, ACTS | LOCKABLE | BUSY, perform_self_test},
    {42, 5, 0, ACTS | LOCKABLE | BUSY, perform_reset},
    {48, 5, 0, READS, read_additional_status},
    {71, 6, 1, ACTS | LOCKABLE | BUSY | DELAYABLE, lock_device},
    {76, 6, 0, READS | BUSY, read_lock_state},
    {95, 7, 0, READS, read_statistics},
    {106, 6, 0, ACTS | BUSY, flush_delayed_responses},
    {0},
};
