#include "serial/extent.h"

#define START_PREAMBLES 2
/* Data seldom holds this many before an ordinary delimiter, so they mark even a damaged frame. */
#define TELLING_PREAMBLES 4
#define USUAL_PREAMBLES 5

/* The bytes from a delimiter on, taken as a frame. */
typedef struct {
    size_t at;
    size_t preambles;
    size_t end; /* by its byte count; past the window if that is missing too */
    bool whole;
    bool sound;
    bool ordinary; /* no expansion bytes, and a physical layer that exists */
} claim_t;

typedef enum {
    RIVAL_NONE,
    RIVAL_UNDECIDED,
    RIVAL_FOUND
} rivalry_t;

static claim_t claim_at(const window_t *window, size_t at, size_t preambles) {
    size_t header_length = hart_header_length(window->values[at]);
    hart_bytes_t bytes = window_bytes(window, at, window->end);
    claim_t claim = {.at = at,
                     .preambles = preambles,
                     .end = at + header_length + hart_get_u8(bytes, header_length - 1) + 1,
                     .ordinary = (window->values[at] & 0x70) == 0};
    claim.whole = claim.end <= window->end;
    claim.sound = claim.whole && hart_checksum(window_bytes(window, at, claim.end)) == 0;
    return claim;
}

static bool is_announced(const claim_t *claim) {
    return claim->preambles >= START_PREAMBLES;
}

static bool ends_piece(const window_t *window, size_t end) {
    return end == window->end || (end < window->end && window->starts_piece[end]);
}

static bool starts_piece(const window_t *window, const claim_t *claim) {
    return window_has_piece_start(window, claim->at - claim->preambles, claim->at + 1);
}

static bool fills_piece(const window_t *window, const claim_t *claim) {
    return starts_piece(window, claim) && ends_piece(window, claim->end) &&
           !window_has_piece_start(window, claim->at + 1, claim->end);
}

static bool is_marked(const window_t *window, const claim_t *claim) {
    return claim->preambles >= TELLING_PREAMBLES ||
           (is_announced(claim) && starts_piece(window, claim));
}

/* Whether the next frame's preambles follow, after any dribble bytes, as far as can be seen. */
static bool is_followed_by_frame(const window_t *window, size_t end) {
    hart_bytes_t behind = window_bytes(window, end, window->end);
    return behind.length < 4 || window->starts_piece[end] || hart_get_u16(behind, 0) == 0xFFFF ||
           hart_get_u16(behind, 1) == 0xFFFF || hart_get_u16(behind, 2) == 0xFFFF;
}

/* One in 256 frames with a wrong byte count has a right check byte all the same. It gives itself
 * away by covering a sound frame, and not ending where the preambles of another begin. */
static bool shows_chance(const window_t *window, const habits_t *habits, const claim_t *outer,
                         const claim_t *inner) {
    if (!inner->sound || !inner->ordinary) {
        return false;
    }
    if (!is_announced(outer) || !is_announced(inner)) {
        return fills_piece(window, inner) ? habits->without_preambles || is_announced(inner)
                                          : is_announced(inner) && !fills_piece(window, outer);
    }
    if (window->errors[inner->at - inner->preambles] & HART_CHAR_GAP) {
        return true;
    }
    bool marked = is_marked(window, inner);
    if (inner->end > outer->end) {
        return hart_get_u16(window_bytes(window, outer->end, window->end), 0) != 0xFFFF &&
               (marked || !is_followed_by_frame(window, outer->end));
    }
    return marked && (inner->end == outer->end || window->values[outer->end - 1] == HART_PREAMBLE ||
                      fills_piece(window, inner) || !is_followed_by_frame(window, outer->end));
}

/* Whether, inside a damaged frame, this is more likely the next frame than data that looks so. */
static bool is_next_frame(const window_t *window, const habits_t *habits, const claim_t *inner) {
    if (!is_announced(inner)) {
        return inner->ordinary &&
               (inner->sound || (habits->without_preambles && fills_piece(window, inner)));
    }
    bool marked = is_marked(window, inner);
    return inner->ordinary ? inner->sound || marked : inner->sound && marked;
}

/* The first frame that begins, preambles included, inside `outer` and so cuts it short. */
static rivalry_t find_rival(const window_t *window, const habits_t *habits, const claim_t *outer,
                            claim_t *rival) {
    size_t preambles = 0;
    for (size_t at = outer->at + 1; at < window->end; at++) {
        if (at >= outer->end &&
            (outer->sound || preambles == 0 || preambles > WINDOW_MAX_PREAMBLES)) {
            return RIVAL_NONE;
        }
        uint8_t value = window->values[at];
        if (hart_is_delimiter(value) && (preambles >= START_PREAMBLES || window->starts_piece[at] ||
                                         window->starts_piece[at - preambles])) {
            *rival = claim_at(window, at, preambles);
            if (outer->sound ? shows_chance(window, habits, outer, rival)
                             : is_next_frame(window, habits, rival)) {
                return RIVAL_FOUND;
            }
            bool worth_waiting = !outer->sound || (is_marked(window, rival) && rival->ordinary);
            if (!rival->whole && !window->complete && worth_waiting) {
                return RIVAL_UNDECIDED;
            }
        }
        preambles = value == HART_PREAMBLE ? preambles + 1 : 0;
    }
    return !window->complete && !outer->sound && preambles > 0 ? RIVAL_UNDECIDED : RIVAL_NONE;
}

static size_t usual_preambles(const habits_t *habits, uint8_t delimiter) {
    size_t usual = habits->preambles[delimiter & 7];
    return usual >= START_PREAMBLES ? usual : USUAL_PREAMBLES;
}

/* A frame that lost an 0xFF gets both its length and its check byte right by taking a preamble.
 * That shows where the log starts a new line with it, and that line has none to spare. */
static bool borrows_preamble(const window_t *window, const habits_t *habits, const claim_t *claim) {
    size_t last = claim->end - 1;
    if (!window->starts_piece[last] || !starts_piece(window, claim)) {
        return false;
    }
    size_t next = last;
    while (next < window->end && window->values[next] == HART_PREAMBLE) {
        next++;
    }
    return next < window->end && next - last >= START_PREAMBLES &&
           hart_is_delimiter(window->values[next]) &&
           !window_has_piece_start(window, claim->end, next + 1) &&
           next - last <= usual_preambles(habits, window->values[next]);
}

/* A run of 0xFF may be the end of one frame as well as the preambles of the next. */
static size_t start_of_rival(const window_t *window, const habits_t *habits, const claim_t *rival) {
    size_t first = rival->at - rival->preambles;
    for (size_t at = first; at <= rival->at; at++) {
        if (window->starts_piece[at]) {
            return at;
        }
    }
    size_t usual = usual_preambles(habits, window->values[rival->at]);
    return rival->preambles > usual ? rival->at - usual : first;
}

/* `rival` may be NULL. */
static size_t end_of_damaged(const window_t *window, const habits_t *habits, const claim_t *claim,
                             const claim_t *rival) {
    size_t end = claim->whole ? claim->end : window->end;
    /* A frame that fills its line of a log is not ended by what its data holds. */
    if (claim->whole &&
        (rival == NULL || (fills_piece(window, claim) && rival->end < claim->end))) {
        return end;
    }
    if (rival != NULL) {
        size_t start = start_of_rival(window, habits, rival);
        end = start < end ? start : end;
    }
    for (size_t gap = claim->at + 1; gap < end; gap++) {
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
    if (preambles == 0 && !window->starts_piece[at] && !(follows_frame && at == window->start)) {
        return EXTENT_NO_FRAME;
    }
    claim_t claim = claim_at(window, at, preambles);
    if (!claim.ordinary && !is_announced(&claim)) {
        return EXTENT_NO_FRAME;
    }
    bool waits = !claim.whole && !window->complete;
    if (waits && is_announced(&claim)) {
        return EXTENT_UNDECIDED;
    }
    claim_t rival;
    rivalry_t rivalry = find_rival(window, habits, &claim, &rival);
    if (claim.sound && rivalry == RIVAL_NONE) {
        bool borrows = borrows_preamble(window, habits, &claim);
        *end = claim.end - borrows;
        return borrows ? EXTENT_DAMAGED : EXTENT_SOUND;
    }
    if (claim.sound && rivalry == RIVAL_FOUND) {
        /* It is damaged after all, so an earlier frame inside it counts too. */
        claim.sound = false;
        rivalry = find_rival(window, habits, &claim, &rival);
    }
    /* A stray byte that looks like a delimiter must not hold up a sound frame behind it. */
    if (rivalry == RIVAL_UNDECIDED || (waits && !(rivalry == RIVAL_FOUND && rival.sound))) {
        return EXTENT_UNDECIDED;
    }
    *end = end_of_damaged(window, habits, &claim, rivalry == RIVAL_FOUND ? &rival : NULL);
    bool is_frame =
        is_announced(&claim) ? claim.ordinary : is_bare_damaged_frame(window, habits, at, *end);
    return is_frame ? EXTENT_DAMAGED : EXTENT_NO_FRAME;
}
