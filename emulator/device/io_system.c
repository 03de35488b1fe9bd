#include "io_system.h"

#include "command.h"
#include "support/clock.h"

/* About what a short burst message and the pause after it take at 1200 bit/s. */
#define BURST_CYCLE_NS (300 * NS_PER_MS)

static traffic_t *channel_traffic(emu_device_t *device, size_t index) {
    const emu_sub_device_t *place = &device->config.io.sub_devices[index];
    return &device->state.live.io.channels[place->card][place->channel];
}

void emu_io_advance(emu_device_t *device) {
    io_live_t *io = &device->state.live.io;
    int64_t cycles = (device->state.now - io->bursts_counted_at) / BURST_CYCLE_NS;
    io->bursts_counted_at += cycles * BURST_CYCLE_NS;
    for (size_t i = 0; i < device->config.io.sub_device_count; i++) {
        emu_device_t *sub_device = device->sub_devices[i];
        emu_device_advance(sub_device, device->state.now);
        if (device->state.world.connected[i] && emu_device_is_bursting(sub_device)) {
            sub_device->state.live.traffic.bursts += (uint32_t)cycles;
            io->sub_devices[i].bursts += (uint32_t)cycles;
            channel_traffic(device, i)->bursts += (uint32_t)cycles;
        }
    }
}

static void count_exchange(emu_device_t *device, size_t index) {
    traffic_t *counts[] = {&device->state.live.io.sub_devices[index],
                           channel_traffic(device, index)};
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        counts[i]->requests++;
        counts[i]->answers++;
    }
}

static bool ask(emu_device_t *device, size_t index, const hart_frame_t *request,
                emu_answer_t *answer) {
    if (!device->state.world.connected[index] ||
        !emu_device_handle(device->sub_devices[index], device->state.now, request, answer)) {
        return false;
    }
    count_exchange(device, index);
    device->state.live.io.forwarded.requests++;
    device->state.live.io.forwarded.answers++;
    return true;
}

bool emu_io_route(emu_device_t *device, const hart_frame_t *request, emu_answer_t *answer) {
    for (size_t i = 0; i < device->config.io.sub_device_count; i++) {
        if (ask(device, i, request, answer)) {
            /* The host's link is the I/O system's, on which a sub-device holds no token. */
            answer->burst_mode = emu_device_is_bursting(device);
            device->state.live.traffic.requests++;
            device->state.live.traffic.answers++;
            emu_device_settle(device);
            return true;
        }
    }
    return false;
}

bool emu_io_transact(emu_device_t *device, uint8_t card, uint8_t channel,
                     const hart_frame_t *request, emu_answer_t *answer) {
    for (size_t i = 0; i < device->config.io.sub_device_count; i++) {
        const emu_sub_device_t *place = &device->config.io.sub_devices[i];
        if (place->card == card && place->channel == channel && ask(device, i, request, answer)) {
            return true;
        }
    }
    device->state.live.io.forwarded.requests++;
    device->state.live.io.channels[card][channel].requests +=
        1U + device->state.settings.io_retries;
    return false;
}

bool emu_io_put_embedded(hart_writer_t *writer, uint8_t card, uint8_t channel,
                         const hart_frame_t *request, const emu_answer_t *answer) {
    hart_frame_t frame = {.type = HART_FRAME_RESPONSE,
                          .long_address = request->long_address,
                          .primary = request->primary,
                          .burst_mode = answer->burst_mode,
                          .address = request->address,
                          .command = answer->command,
                          .extended = answer->extended,
                          .code = answer->code,
                          .device_status = answer->device_status,
                          .data = {answer->data, answer->length}};
    uint8_t bytes[HART_MAX_FRAME];
    hart_writer_t built = hart_writer_on(bytes, sizeof bytes);
    if (!hart_frame_build(&built, &frame)) {
        return false;
    }
    hart_bytes_t without_check_byte = {bytes, built.length - 1};
    hart_put_u8(writer, card);
    hart_put_u8(writer, channel);
    hart_put_bytes(writer, without_check_byte);
    return !writer->overflowed;
}

void emu_io_wrap(emu_device_t *device, uint8_t source, bool primary, emu_answer_t *answer) {
    if (source == 0) {
        return;
    }
    size_t index = source - 1U;
    const emu_sub_device_t *place = &device->config.io.sub_devices[index];
    emu_answer_t inner = *answer;
    inner.burst_mode = emu_device_is_bursting(device->sub_devices[index]);
    hart_frame_t request = {.long_address = true,
                            .primary = device->state.settings.io_primary,
                            .address = emu_device_long_address(device->sub_devices[index])};
    *answer = (emu_answer_t){.command = 77,
                             .burst_mode = true,
                             .code = HART_CODE_DR_DEAD,
                             .device_status = emu_device_status(device, primary)};
    if (!device->state.world.connected[index]) {
        return;
    }
    count_exchange(device, index);
    hart_writer_t writer = hart_writer_on(answer->data, ANSWER_BYTES);
    bool fits = emu_io_put_embedded(&writer, place->card, place->channel, &request, &inner);
    answer->code = fits ? HART_CODE_SUCCESS : CODE_RESPONSE_TOO_LONG;
    answer->length = fits ? writer.length : 0;
}
