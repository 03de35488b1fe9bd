#include "serial/extent.h"

#define START_PREAMBLES 2
/* Data seldom holds this many before an ordinary delimiter, so they mark even a damaged frame. */
#define TELLING_PREAMBLES 4
#define USUAL_PREAMBLES 5
#define NOWHERE SIZE_MAX

typedef struct {
    size_t end; /* by its byte count; past the window if that is missing too */
    bool whole;
    bool sound;
} claim_t;

/* No expansion bytes, and a physical layer that exists. */
static bool is_ordinary(uint8_t delimiter) {
    return (delimiter & 0x70) == 0;
}

static claim_t claim_at(const window_t *window, size_t at) {
    size_t header_length = hart_header_length(window->values[at]);
    hart_bytes_t bytes = window_bytes(window, at, window->end);
    claim_t claim = {.end = at + header_length + hart_get_u8(bytes, header_length - 1) + 1};
    claim.whole = claim.end <= window->end;
    claim.sound = claim.whole && hart_checksum(window_bytes(window, at, claim.end)) == 0;
    return claim;
}

static bool ends_piece(const window_t *window, size_t end) {
    return end == window->end || (end < window->end && window->starts_piece[end]);
}

typedef struct {
    size_t at; /* its delimiter, or NOWHERE */
    size_t preambles;
    claim_t claim;
    bool undecided;
} rival_t;

/* Whether a frame at this delimiter is more likely than data that looks like one. */
static bool is_rival(const window_t *window, const habits_t *habits, const rival_t *rival) {
    size_t at = rival->at;
    bool ordinary = is_ordinary(window->values[at]);
    if (rival->preambles < START_PREAMBLES) {
        bool is_own_line = window->starts_piece[at] && ends_piece(window, rival->claim.end) &&
                           !window_has_piece_start(window, at + 1, rival->claim.end);
        return ordinary && (rival->claim.sound || (is_own_line && habits->without_preambles));
    }
    bool marked =
        rival->preambles >= TELLING_PREAMBLES || window->starts_piece[at - rival->preambles];
    return ordinary ? rival->claim.sound || marked : rival->claim.sound && marked;
}

/* Whether the next frame's preambles follow, after any dribble bytes, as far as can be seen. */
static bool is_followed_by_frame(const window_t *window, size_t end) {
    hart_bytes_t behind = window_bytes(window, end, window->end);
    return behind.length < 4 || window->starts_piece[end] || hart_get_u16(behind, 0) == 0xFFFF ||
           hart_get_u16(behind, 1) == 0xFFFF || hart_get_u16(behind, 2) == 0xFFFF;
}

/* One in 256 frames with a wrong byte count has a right check byte all the same. It gives itself
 * away by covering a sound frame, and not ending where the preambles of another begin. */
static bool shows_chance(const window_t *window, claim_t claim, const rival_t *rival) {
    if (!rival->claim.sound || !is_ordinary(window->values[rival->at])) {
        return false;
    }
    if (rival->claim.end > claim.end) {
        return hart_get_u16(window_bytes(window, claim.end, window->end), 0) != 0xFFFF &&
               (rival->preambles >= TELLING_PREAMBLES || !is_followed_by_frame(window, claim.end));
    }
    return rival->preambles >= TELLING_PREAMBLES &&
           (rival->claim.end == claim.end || window->values[claim.end - 1] == HART_PREAMBLE ||
            !is_followed_by_frame(window, claim.end));
}

/* The first other frame that begins, preambles included, inside the one at `outer`. */
static rival_t find_rival(const window_t *window, const habits_t *habits, size_t outer,
                          claim_t claim) {
    size_t preambles = 0;
    for (size_t at = outer + 1; at < window->end; at++) {
        if (at >= claim.end &&
            (claim.sound || preambles == 0 || preambles > WINDOW_MAX_PREAMBLES)) {
            return (rival_t){.at = NOWHERE};
        }
        uint8_t value = window->values[at];
        bool may_start =
            preambles >= START_PREAMBLES || (!claim.sound && window->starts_piece[at - preambles]);
        if (may_start && hart_is_delimiter(value)) {
            rival_t rival = {at, preambles, claim_at(window, at), false};
            if (claim.sound ? shows_chance(window, claim, &rival)
                            : is_rival(window, habits, &rival)) {
                return rival;
            }
            bool worth_waiting =
                !claim.sound || (preambles >= TELLING_PREAMBLES && is_ordinary(value));
            if (!rival.claim.whole && !window->complete && worth_waiting) {
                return (rival_t){.at = NOWHERE, .undecided = true};
            }
        }
        preambles = value == HART_PREAMBLE ? preambles + 1 : 0;
    }
    return (rival_t){.at = NOWHERE,
                     .undecided = !window->complete && !claim.sound && preambles > 0};
}

/* A run of 0xFF may be the end of one frame as well as the preambles of the next. */
static size_t start_of_rival(const window_t *window, const habits_t *habits, const rival_t *rival) {
    size_t first = rival->at - rival->preambles;
    for (size_t at = first; at <= rival->at; at++) {
        if (window->starts_piece[at]) {
            return at;
        }
    }
    size_t usual = habits->preambles[window->values[rival->at] & 7];
    usual = usual >= START_PREAMBLES ? usual : USUAL_PREAMBLES;
    return rival->preambles > usual ? rival->at - usual : first;
}

static size_t end_of_damaged(const window_t *window, const habits_t *habits, size_t at,
                             claim_t claim, const rival_t *rival) {
    size_t end = claim.whole ? claim.end : window->end;
    if (rival->at != NOWHERE) {
        /* A frame that fills its line of a log is not ended by what its data holds. */
        bool fills_line =
            claim.whole && window->origins[at].line != 0 && ends_piece(window, claim.end) &&
            window->starts_piece[at - window_preambles(window, window->start, at)] &&
            !window_has_piece_start(window, at + 1, claim.end) && rival->claim.end < claim.end;
        size_t start = fills_line ? end : start_of_rival(window, habits, rival);
        end = start < end ? start : end;
    }
    for (size_t gap = at + 1; gap < end && (rival->at != NOWHERE || !claim.whole); gap++) {
        if (window->errors[gap] & HART_CHAR_GAP) {
            return gap;
        }
    }
    return end;
}

/* Without preambles, only a line of its own shows that damaged bytes were meant as a frame. */
static bool is_bare_damaged_frame(const window_t *window, const habits_t *habits, size_t at,
                                  size_t end) {
    uint8_t delimiter = window->values[at];
    bool is_long = (delimiter & 0x80) != 0;
    return window->starts_piece[at] && (is_long || habits->without_preambles) &&
           end - at >= hart_header_length(delimiter);
}

extent_verdict_t extent_find(const window_t *window, const habits_t *habits, bool follows_frame,
                             size_t at, size_t *end) {
    size_t preambles = window_preambles(window, window->start, at);
    bool ordinary = is_ordinary(window->values[at]);
    bool announced = preambles >= START_PREAMBLES;
    bool at_boundary = window->starts_piece[at] || (follows_frame && at == window->start);
    if (!announced && !(ordinary && (preambles > 0 || at_boundary))) {
        return EXTENT_NO_FRAME;
    }
    claim_t claim = claim_at(window, at);
    /* A stray byte that looks like a delimiter must neither hold up nor swallow a real frame. */
    claim_t doubted = {.end = claim.end, .whole = claim.whole, .sound = claim.sound && announced};
    bool waits = !claim.whole && !window->complete;
    if (waits && announced) {
        return EXTENT_UNDECIDED;
    }
    rival_t rival = find_rival(window, habits, at, doubted);
    bool is_beaten = rival.at != NOWHERE && rival.claim.sound && rival.at < claim.end &&
                     (rival.preambles >= START_PREAMBLES || !claim.sound);
    if (claim.sound && !is_beaten && !(announced && rival.undecided)) {
        *end = claim.end;
        return EXTENT_SOUND;
    }
    if (rival.undecided || (waits && !is_beaten)) {
        return EXTENT_UNDECIDED;
    }
    *end = end_of_damaged(window, habits, at, claim, &rival);
    bool is_frame = announced ? ordinary : is_bare_damaged_frame(window, habits, at, *end);
    return is_frame ? EXTENT_DAMAGED : EXTENT_NO_FRAME;
}
