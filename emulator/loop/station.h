/* One device with its faults: it decides which frames to answer, and with what. The wire and
 * HART-IP both go through it. */
#ifndef LOOP_STATION_H
#define LOOP_STATION_H

#include "emu/hooks.h"

typedef struct {
    emu_instrument_t *instrument;
    emu_faults_t *faults; /* or NULL */
    emu_settings_t settings;
} station_t;

extern const emu_settings_t honest_settings;

/* It takes over the profile and the faults: close it even after a failure. */
bool station_open(station_t *station, emu_profile_t *profile, emu_faults_t *faults,
                  problem_t *problem);
void station_close(station_t *station);

/* Everything below happens at the time last given here. */
void station_advance(station_t *station, int64_t now_ns);

/* These return false for silence. */
bool station_run(station_t *station, const emu_request_t *request, emu_answer_t *answer);
bool station_answer(station_t *station, emu_heard_t *heard, emu_outgoing_t *outgoing);
/* Makes the frame of a burst or published message. */
bool station_frame_burst(station_t *station, emu_answer_t *message, bool primary,
                         emu_outgoing_t *outgoing);

/* Another device's answer or burst message, from which this one may catch a variable. */
void station_overhear(station_t *station, const emu_frame_t *heard);

bool station_control(station_t *station, const char *line, problem_t *problem);
bool station_check_scripts(station_t *station, problem_t *problem);

static inline emu_device_t *station_device(const station_t *station) {
    return emu_instrument_device(station->instrument);
}

/* Appends the frame from its delimiter to its check byte. */
void outgoing_write(const emu_outgoing_t *outgoing, hart_writer_t *writer);

#endif
