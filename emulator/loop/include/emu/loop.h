/* A pair of wires with emulated devices on it: characters in, characters out.
 *
 * The loop has no clock. Its time starts at 0 and moves only as far as its caller says, so the
 * same code runs on a simulated clock and on a real one. */
#ifndef EMU_LOOP_H
#define EMU_LOOP_H

#include "hartcheck/traffic.h"
#include "support/problem.h"

#define EMU_LOOP_MAX_DEVICES 64
#define EMU_LOOP_MAX_TRANSMISSION 1024
#define EMU_LOOP_NEVER INT64_MAX

typedef struct emu_loop emu_loop_t;
struct emu_profile;
struct emu_faults;

/* A character takes HART_CHARACTER_NS on the wire. */
typedef struct {
    int64_t end_ns;
    uint8_t value;
    uint8_t errors; /* HART_CHAR_PARITY, _FRAMING and _OVERRUN; gaps follow from the times */
} emu_character_t;

emu_loop_t *emu_loop_create(problem_t *problem);
void emu_loop_free(emu_loop_t *loop);

/* Powers up one more device. The loop takes over the profile and the faults (which may be NULL),
 * also on failure. A polling address or device ID that is taken gives way to the next free one. */
bool emu_loop_add(emu_loop_t *loop, struct emu_profile *profile, struct emu_faults *faults,
                  problem_t *problem);
/* The place, from 0, of the device with that long address or of its gateway; past the last if none.
 */
size_t emu_loop_find(const emu_loop_t *loop, uint64_t address);

int64_t emu_loop_now(const emu_loop_t *loop);

/* A master sends one character, and time moves to its end. What the devices send meanwhile is kept
 * for emu_loop_receive. Characters that overlap reach everyone with a framing error. */
void emu_loop_send(emu_loop_t *loop, emu_character_t character);

/* Gives the next character from a device that ends by `deadline_ns`, and moves time no further
 * than its end. If there is none, time moves to the deadline and the result is false. */
bool emu_loop_receive(emu_loop_t *loop, int64_t deadline_ns, emu_character_t *character);

/* Carrier detect: whether a device is sending at this moment. */
bool emu_loop_has_carrier(const emu_loop_t *loop);

/* Nothing happens before this time unless a master sends. It may be EMU_LOOP_NEVER. */
int64_t emu_loop_next_due(const emu_loop_t *loop);

/* For real ports, whose drivers blur time: the devices now on the loop allow gaps this long. */
void emu_loop_tolerate_gaps(emu_loop_t *loop, int64_t gap_ns);

/* The observer sees the frames and noise on the wire. `epoch_ns` is time 0, since 1970. */
void emu_loop_observe(emu_loop_t *loop, hart_traffic_observer_t *observer, void *context,
                      int64_t epoch_ns);

/* The watcher is shown each transmission of a device as it begins, for a real UART to send. */
typedef void emu_transmission_watcher_t(void *context, const emu_character_t *characters,
                                        size_t count);
void emu_loop_watch(emu_loop_t *loop, emu_transmission_watcher_t *watcher, void *context);

/* Does to a device what hands would, at the loop's present time. `line` is one of:
 *   power-cycle
 *   write-protect on|off
 *   press-button
 *   process-value NUMBER [VARIABLE]     in the variable's present units; the PV by default
 *   diagnostic BYTE BIT on|off          a bit of the command 48 data
 *   malfunction on|off
 *   sub-device NUMBER on|off            plugs one in or out, counting from 1 */
bool emu_loop_control(emu_loop_t *loop, size_t device, const char *line, problem_t *problem);

/* False, once, after the Lua of a fault or of a profile's handler has broken. That is a mistake in
 * a script, and must not be taken for a device's behaviour. */
bool emu_loop_check_scripts(emu_loop_t *loop, problem_t *problem);

#endif
