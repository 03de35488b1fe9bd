/* Finding passwords and keys. In sound traffic only their own bytes are hidden. Damage can move
 * them, so there everything is hidden after the number of a command that has one, and the data of
 * a command whose number may have been such a one before the damage. */
#include "hartcheck/embedded.h"

#define FIRST_SECRET_COMMAND 541
#define LAST_SECRET_COMMAND 547
#define PASSWORD_LENGTH 64

typedef struct {
    hart_bytes_t bytes;
    bool *hidden;
    bool found;
} search_t;

static void hide(search_t *search, hart_bytes_t part) {
    if (part.length == 0) {
        return;
    }
    if (!search->found) {
        memset(search->hidden, 0, search->bytes.length * sizeof *search->hidden);
        search->found = true;
    }
    bool *hidden = search->hidden + (part.data - search->bytes.data);
    for (size_t i = 0; i < part.length; i++) {
        hidden[i] = true;
    }
}

/* The command's secret field, which is at the same place in its request and its response. */
static const hart_field_t *secret_of(uint16_t number) {
    if (number < FIRST_SECRET_COMMAND || number > LAST_SECRET_COMMAND) {
        return NULL;
    }
    const hart_layout_t *layout = hart_layout_full(hart_command_find(NULL, number)->request, 0);
    for (size_t i = 0; i < layout->field_count; i++) {
        if (layout->fields[i].flags & HART_FIELD_SECRET) {
            return &layout->fields[i];
        }
    }
    return NULL;
}

static void search_damaged(search_t *search, hart_bytes_t bytes) {
    for (size_t at = 0; at + 2 < bytes.length; at++) {
        if (secret_of(hart_get_u16(bytes, at))) {
            hide(search, hart_bytes_from(bytes, at + 2));
            return;
        }
    }
}

static bool may_have_lost_its_number(const hart_frame_t *frame) {
    size_t length = frame->data.length + (frame->missing > 1 ? frame->missing - 1 : 0);
    const hart_command_t *command = hart_command_find(NULL, frame->command);
    bool is_request = frame->type == HART_FRAME_REQUEST;
    if (command &&
        hart_layout_exact(is_request ? command->request : command->response, 0, length)) {
        /* Command 545 has the length of 547, and differs from it in one bit. */
        return length == PASSWORD_LENGTH;
    }
    return frame->command > UINT8_MAX || length >= PASSWORD_LENGTH - 1;
}

/* `has_long_number` says that the command's number came in two bytes. */
static void search_renumbered(search_t *search, const hart_frame_t *frame, bool has_long_number) {
    hart_walk_t walk = hart_walk_frame(frame);
    if (walk.rest.length == 0 && has_long_number && may_have_lost_its_number(frame)) {
        hide(search, frame->data);
    }
    hart_embedded_t embedded;
    while (hart_walk_next(&walk, &embedded)) {
        search_renumbered(search, &embedded.frame, !embedded.addressed || embedded.frame.extended);
    }
}

static bool search_carried(search_t *search, hart_walk_t walk);

/* These two return false if what they find is not as it should be. */
static bool search_command(search_t *search, const hart_frame_t *frame) {
    const hart_field_t *secret = secret_of(frame->command);
    if (!secret) {
        return search_carried(search, hart_walk_frame(frame));
    }
    hart_layouts_t forms = hart_command_find(NULL, frame->command)->request;
    hide(search, hart_bytes_slice(frame->data, secret->offset, secret->length));
    return frame->data.length == 0 || hart_layout_exact(forms, 0, frame->data.length);
}

static bool search_carried(search_t *search, hart_walk_t walk) {
    hart_embedded_t embedded;
    while (hart_walk_next(&walk, &embedded)) {
        if (!search_command(search, &embedded.frame) || embedded.frame.missing > 0) {
            return false;
        }
    }
    return walk.rest.length == 0;
}

/* An error answer should have no data, so whatever it has is unaccounted for. */
static bool is_sound(const hart_frame_t *frame, hart_bytes_t bytes) {
    bool is_error = frame->has_status && hart_code_class(frame->code) == HART_CLASS_ERROR;
    return frame->checksum_ok && !(is_error && frame->data.length > 0) &&
           frame->bytes.data + frame->bytes.length == bytes.data + bytes.length;
}

static void search_frame(search_t *search, const hart_frame_t *frame, hart_bytes_t bytes) {
    if (!is_sound(frame, bytes) || !search_command(search, frame)) {
        search_damaged(search, bytes);
        if (!search->found && !frame->checksum_ok) {
            search_renumbered(search, frame, frame->extended);
        }
    } else if (search->found) {
        hide(search, hart_bytes_from(frame->bytes, frame->bytes.length - 1));
    }
}

bool hart_secrets_in_frame(hart_bytes_t bytes, bool *hidden) {
    search_t search = {bytes, hidden, false};
    hart_frame_t frame;
    hart_frame_parse(bytes, &frame);
    search_frame(&search, &frame, bytes);
    return search.found;
}

bool hart_secrets_in_hartip(hart_bytes_t bytes, bool *hidden) {
    search_t search = {bytes, hidden, false};
    hartip_message_t message;
    hart_frame_t frame;
    hart_bytes_t body = hart_bytes_from(bytes, HARTIP_HEADER_LENGTH);
    bool is_whole =
        hartip_parse(bytes, &message) == HART_PARSE_OK && message.length == bytes.length;
    bool is_known = is_whole && hartip_is_plausible(&message) && message.type <= HARTIP_PUBLISH;
    if (is_known && message.id == HARTIP_TOKEN_PASSING) {
        hartip_parse_frame(&message, &frame);
        search_frame(&search, &frame, body);
    } else if (!is_known || !search_carried(&search, hart_walk_direct(&message))) {
        search_damaged(&search, body);
    }
    return search.found;
}

bool hart_secrets_in_noise(hart_bytes_t bytes, bool *hidden) {
    search_t search = {bytes, hidden, false};
    search_damaged(&search, bytes);
    return search.found;
}
