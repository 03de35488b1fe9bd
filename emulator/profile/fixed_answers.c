/* Answers that a profile gives as bytes. */
#include "parts.h"

static void read_bytes(reader_t *reader, void *target) {
    uint8_t bytes[HART_MAX_DATA];
    size_t length = read_hex(reader, bytes, sizeof bytes);
    *(hart_bytes_t *)target =
        (hart_bytes_t){memcpy(reader_allocate(reader, length), bytes, length), length};
}

static void read_fixed_answer(reader_t *reader, void *target) {
    static const reader_key_t keys[] = {
        REQUIRED_KEY(fixed_answer_t, command, read_u16),
        KEY_BY(fixed_answer_t, request, read_bytes),
        KEY(fixed_answer_t, code),
        KEY_BY(fixed_answer_t, data, read_bytes),
        KEY_BY(fixed_answer_t, instead_of, read_bytes),
        {0},
    };
    fixed_answer_t *answer = target;
    read_table(reader, keys, answer);
    answer->any_request = !read_key(reader, "request", NULL, NULL);
    if (answer->data.length > HART_MAX_DATA - (answer->command > UINT8_MAX ? 4U : 2U)) {
        reader_fail_at(reader, "data", "too long for a frame");
    }
}

void read_fixed_answers(reader_t *reader, void *target) {
    emu_profile_t *profile = target;
    size_t count = read_list_length(reader, EMU_PROFILE_MAX_ANSWERS);
    profile->answers = reader_allocate(reader, count * sizeof(fixed_answer_t));
    profile->answer_count =
        read_list(reader, count, read_fixed_answer, profile->answers, sizeof(fixed_answer_t));
}

static bool applies(const fixed_answer_t *fixed, hart_bytes_t request, const emu_answer_t *answer) {
    hart_bytes_t data = {answer->data, answer->length};
    return fixed->command == answer->command &&
           (fixed->any_request || hart_bytes_equal(fixed->request, request)) &&
           hart_bytes_equal(fixed->instead_of, hart_bytes_slice(data, 0, fixed->instead_of.length));
}

void emu_profile_fix_answer(const emu_profile_t *profile, hart_bytes_t request,
                            emu_answer_t *answer) {
    answer->device_status |= profile->fixed_status;
    for (size_t i = 0; i < profile->answer_count; i++) {
        const fixed_answer_t *fixed = &profile->answers[i];
        if (applies(fixed, request, answer)) {
            hart_writer_t writer = hart_writer_on(answer->data, sizeof answer->data);
            hart_put_bytes(&writer, fixed->data);
            answer->length = writer.length;
            answer->code = fixed->code;
            return;
        }
    }
}
