#include "marks.h"

#include <sys/ioctl.h>
#include <termios.h>

#ifdef __linux__
#include <linux/serial.h>
#endif

#define MARK 0xFF

/* The driver's count, or 0 if it keeps none. */
static int count_framing_errors(int descriptor) {
#ifdef __linux__
    struct serial_icounter_struct counts = {0};
    if (ioctl(descriptor, TIOCGICOUNT, &counts) == 0) {
        return counts.frame + counts.brk;
    }
#endif
    (void)descriptor;
    return 0;
}

bool marks_enable(marks_t *marks, int descriptor) {
    struct termios settings;
    if (tcgetattr(descriptor, &settings) != 0) {
        return false;
    }
    settings.c_iflag &= ~(tcflag_t)(IGNPAR | ISTRIP | IGNBRK | BRKINT);
    settings.c_iflag |= INPCK | PARMRK;
    *marks = (marks_t){.framing_errors = count_framing_errors(descriptor)};
    return tcsetattr(descriptor, TCSANOW, &settings) == 0;
}

/* The mark is the same for both kinds of error. */
static uint8_t kind_of_error(marks_t *marks, int descriptor) {
    if (count_framing_errors(descriptor) > marks->framing_errors) {
        marks->framing_errors++;
        return HART_CHAR_FRAMING;
    }
    return HART_CHAR_PARITY;
}

size_t marks_decode(marks_t *marks, int descriptor, hart_bytes_t bytes, port_char_t *characters) {
    size_t count = 0;
    for (size_t i = 0; i < bytes.length; i++) {
        uint8_t byte = bytes.data[i];
        if ((marks->held == 0 && byte == MARK) || (marks->held == 1 && byte == 0)) {
            marks->held++;
            continue;
        }
        uint8_t errors = marks->held == 2 ? kind_of_error(marks, descriptor) : 0;
        characters[count++] = (port_char_t){.value = byte, .errors = errors};
        marks->held = 0;
    }
    return count;
}
