/* One emulated device on a bench, with a clock and two masters that speak in hex. */
#ifndef TESTS_DEVICE_BENCH_H
#define TESTS_DEVICE_BENCH_H

#include "emu/device.h"
#include "unit.h"

extern emu_config_t config;
extern emu_device_t *device;
extern int64_t now;
extern emu_answer_t last;

/* Fills `config` with a transmitter that has every command of its revision:
 *   variable 0 (PV)  5 bar, limits -1 to 20, also kPa, range 0 to 10, both trim points
 *   variable 1 (SV)  25 degC, limits -50 to 100, also degF, on a second channel
 *   variable 2       5 bar, can be caught, cannot be forced */
void describe(uint8_t revision);
/* An I/O system with a HART 5, 6 and 7 device: at card 0 channel 0, and polling addresses 1 and 2
 * of card 1 channel 1. */
void describe_io_system(void);
/* Powers `config` up at time 0, in place of the device before. */
void start(void);
void start_revision(uint8_t revision);
void wait_ms(int64_t milliseconds);

hart_bytes_t last_data(void);
/* Returns the response code. */
uint8_t ask(bool primary, uint16_t command, const char *request);
/* Sends a whole frame without its check byte. False is silence. */
bool send_frame(const char *hex);
uint8_t status_of(bool primary);

/* An `answer` of NULL is not compared. */
void expect_answer(bool primary, uint16_t command, const char *request, int code,
                   const char *answer, const char *file, int line);

#define PRIMARY true
#define SECONDARY false
#define EXPECT_FROM(primary, command, request, code, answer) \
    expect_answer(primary, command, request, code, answer, __FILE__, __LINE__)
#define EXPECT(command, request, code, answer) EXPECT_FROM(PRIMARY, command, request, code, answer)
#define READS(command, request, answer) EXPECT(command, request, 0, answer)
#define WRITES(command, request) EXPECT(command, request, 0, request)
#define REFUSES(command, request, code) EXPECT(command, request, code, "")
#define CHECK_PART(offset, count, hex) \
    CHECK_BYTES(hart_bytes_slice(last_data(), offset, count), hex)

#define NOT_A_NUMBER " 7FA00000 "
#define ZEROS_8 " 0000000000000000 "
#define LONG_TAG "54616700 00000000" ZEROS_8 ZEROS_8 ZEROS_8

#endif
