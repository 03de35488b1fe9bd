#include "modem.h"

#define MAX_PREAMBLES_SENT 255

void modem_refresh(modem_t *modem) {
    modem->bursting = emu_device_is_bursting(station_device(&modem->station));
}

static void queue_character(modem_t *modem, int64_t *time_ns, uint8_t value, unsigned errors) {
    if (modem->count < EMU_LOOP_MAX_TRANSMISSION) {
        *time_ns += HART_CHARACTER_NS;
        modem->characters[modem->count++] = (emu_character_t){*time_ns, value, (uint8_t)errors};
    }
}

static void queue_frame(modem_t *modem, const emu_outgoing_t *outgoing, int64_t now_ns) {
    uint8_t bytes[HART_MAX_FRAME + EMU_MAX_DRIBBLE];
    hart_writer_t writer = hart_writer_on(bytes, sizeof bytes);
    outgoing_write(outgoing, &writer);
    hart_put_bytes(&writer, (hart_bytes_t){outgoing->dribble, outgoing->dribble_length});

    modem->count = modem->sent = 0;
    int64_t time_ns = now_ns + outgoing->delay_ns;
    for (unsigned copy = 0; copy < outgoing->copies; copy++) {
        for (int32_t i = 0; i < outgoing->frame.preambles && i < MAX_PREAMBLES_SENT; i++) {
            queue_character(modem, &time_ns, HART_PREAMBLE, 0);
        }
        for (int32_t i = 0; i < (int32_t)writer.length; i++) {
            time_ns += i == outgoing->gap_at ? outgoing->gap_ns : 0;
            queue_character(modem, &time_ns, bytes[i],
                            (i == outgoing->parity_at ? HART_CHAR_PARITY : 0U) |
                                (i == outgoing->framing_at ? HART_CHAR_FRAMING : 0U));
        }
    }
}

static void take_frame(modem_t *modem, int64_t now_ns) {
    const emu_settings_t *settings = &modem->station.settings;
    emu_heard_t heard;
    emu_outgoing_t outgoing;
    if (!receiver_take(&modem->receiver, settings, &heard)) {
        return;
    }
    if (heard.frame.type == HART_FRAME_RESPONSE) {
        modem->burst_due_ns = now_ns + settings->burst_after_answer_ns;
    }
    station_advance(&modem->station, now_ns);
    if (station_answer(&modem->station, &heard, &outgoing) && !modem->carrier) {
        queue_frame(modem, &outgoing, now_ns);
        modem->is_burst = false;
    }
    modem_refresh(modem);
}

void modem_hear(modem_t *modem, emu_character_t character) {
    const emu_settings_t *settings = &modem->station.settings;
    if (modem->carrier) {
        return;
    }
    /* Whatever this turns out to be, a burst device restarts the link if nothing follows it. */
    modem->burst_due_ns = character.end_ns + settings->burst_after_request_ns;
    if (receiver_add(&modem->receiver, settings, character)) {
        take_frame(modem, character.end_ns);
    }
}

void modem_hold_answer(modem_t *modem) {
    for (size_t i = 0; !modem->carrier && i < modem->count; i++) {
        modem->characters[i].end_ns += HART_CHARACTER_NS;
    }
}

static void queue_burst(modem_t *modem, int64_t now_ns) {
    station_t *station = &modem->station;
    emu_answer_t message;
    emu_outgoing_t outgoing;
    station_advance(station, now_ns);
    if (emu_instrument_burst(station->instrument, modem->burst_primary, &message) &&
        station_frame_burst(station, &message, modem->burst_primary, &outgoing)) {
        queue_frame(modem, &outgoing, now_ns);
        modem->is_burst = true;
        modem->burst_primary ^= station->settings.burst_alternates;
    }
    /* With nothing to send, as during a reset, it tries again after the usual pause. */
    modem->burst_due_ns = now_ns + later(station->settings.burst_pause_ns, HART_CHARACTER_NS);
    modem_refresh(modem);
}

static int64_t gap_time(const modem_t *modem) {
    return modem->receiver.length > 0
               ? receiver_gap_time(&modem->receiver, &modem->station.settings)
               : EMU_LOOP_NEVER;
}

int64_t modem_next_due(const modem_t *modem) {
    int64_t due = modem->bursting ? modem->burst_due_ns : EMU_LOOP_NEVER;
    if (modem->count > 0) {
        due = modem->characters[modem->sent].end_ns - (modem->carrier ? 0 : HART_CHARACTER_NS);
    }
    return earlier(due, gap_time(modem));
}

static emu_character_t send_character(modem_t *modem) {
    const emu_settings_t *settings = &modem->station.settings;
    emu_character_t character = modem->characters[modem->sent++];
    if (modem->sent == modem->count) {
        modem->count = modem->sent = 0;
        modem->carrier = false;
        modem->burst_due_ns =
            character.end_ns +
            (modem->is_burst ? settings->burst_pause_ns : settings->burst_after_answer_ns);
    }
    return character;
}

modem_event_t modem_act(modem_t *modem, int64_t now_ns, int64_t wire_busy_until_ns,
                        emu_character_t *sent) {
    if (gap_time(modem) <= now_ns) {
        take_frame(modem, now_ns);
    } else if (modem->carrier) {
        *sent = send_character(modem);
        return MODEM_SENT_CHARACTER;
    } else if (modem->count > 0) {
        modem->carrier = true;
        modem->carrier_end_ns = modem->characters[modem->count - 1].end_ns;
        return MODEM_CARRIER_ON;
    } else if (wire_busy_until_ns > now_ns) {
        modem->burst_due_ns = wire_busy_until_ns + modem->station.settings.burst_after_request_ns;
    } else {
        queue_burst(modem, now_ns);
    }
    return MODEM_QUIET;
}
