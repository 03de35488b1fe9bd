/* Finds frames in a stream of characters, as a device's UART and its interrupt routine do. */
#ifndef LOOP_RECEIVER_H
#define LOOP_RECEIVER_H

#include "emu/hooks.h"
#include "emu/loop.h"

typedef struct {
    int32_t preambles;
    size_t length; /* 0 until a delimiter has come */
    uint8_t bytes[HART_MAX_FRAME];
    uint8_t errors[HART_MAX_FRAME];
    int64_t last_end_ns;
} receiver_t;

/* True if the character ends a frame, which must then be taken. */
bool receiver_add(receiver_t *receiver, const emu_settings_t *settings, emu_character_t character);

/* A character that ends at this time or later has a gap before it. */
static inline int64_t receiver_gap_time(const receiver_t *receiver,
                                        const emu_settings_t *settings) {
    return receiver->last_end_ns + settings->gap_ns + HART_CHARACTER_NS;
}

/* Gives the frame so far with its errors and flaws, and looks for the next. False if it ended
 * within its header. */
bool receiver_take(receiver_t *receiver, const emu_settings_t *settings, emu_heard_t *heard);

/* The same for a frame that came whole, in a HART-IP message. */
bool receiver_take_bytes(hart_bytes_t bytes, const emu_settings_t *settings, emu_heard_t *heard);

#endif
