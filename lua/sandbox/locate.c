#include "sandbox/locate.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_STEPS 16
#define MAX_STEP_LENGTH 64
#define MAX_NESTING 32

typedef struct {
    const char *at;
    const char *end;
    unsigned line;
} scanner_t;

/* A word or number; else the first character of a string, or one of punctuation. */
typedef struct {
    const char *text;
    size_t length;
    unsigned line;
} token_t;

/* A key, or an index in decimal. */
typedef struct {
    char text[MAX_STEP_LENGTH];
} step_t;

typedef struct {
    step_t steps[MAX_STEPS];
    size_t count;
} path_t;

static bool looks_at(const scanner_t *scanner, const char *text) {
    size_t length = strlen(text);
    return (size_t)(scanner->end - scanner->at) >= length && memcmp(scanner->at, text, length) == 0;
}

static void advance(scanner_t *scanner) {
    if (scanner->at < scanner->end && *scanner->at++ == '\n') {
        scanner->line++;
    }
}

static void skip_past(scanner_t *scanner, const char *closing, bool has_escapes) {
    while (scanner->at < scanner->end && !looks_at(scanner, closing)) {
        if (has_escapes && *scanner->at == '\\') {
            advance(scanner);
        }
        advance(scanner);
    }
    for (size_t i = strlen(closing); i > 0; i--) {
        advance(scanner);
    }
}

static void skip_space_and_comments(scanner_t *scanner) {
    while (scanner->at < scanner->end) {
        if (looks_at(scanner, "--")) {
            skip_past(scanner, looks_at(scanner, "--[[") ? "]]" : "\n", false);
        } else if (isspace((unsigned char)*scanner->at)) {
            advance(scanner);
        } else {
            return;
        }
    }
}

static bool is_word_character(char character) {
    return isalnum((unsigned char)character) || character == '_';
}

/* Its length is 0 at the end. */
static token_t next_token(scanner_t *scanner) {
    skip_space_and_comments(scanner);
    token_t token = {scanner->at, scanner->at < scanner->end ? 1 : 0, scanner->line};
    if (token.length == 0) {
        return token;
    }
    bool long_string = looks_at(scanner, "[[");
    advance(scanner);
    if (long_string) {
        skip_past(scanner, "]]", false);
        token.text = "\"";
    } else if (*token.text == '"' || *token.text == '\'') {
        skip_past(scanner, *token.text == '"' ? "\"" : "'", true);
    } else if (is_word_character(*token.text)) {
        for (; scanner->at < scanner->end && is_word_character(*scanner->at); token.length++) {
            advance(scanner);
        }
    }
    return token;
}

static bool token_is(token_t token, const char *text) {
    return token.length == strlen(text) && memcmp(token.text, text, token.length) == 0;
}

/* The key of the table entry that starts with `first`. */
static step_t entry_key(token_t first, scanner_t rest, long *position) {
    step_t step;
    token_t second = next_token(&rest);
    if (token_is(first, "[")) {
        snprintf(step.text, sizeof step.text, "%.*s", (int)second.length, second.text);
        long index = strtol(step.text, NULL, 0);
        snprintf(step.text, sizeof step.text, "%ld", index);
    } else if (token_is(second, "=")) {
        snprintf(step.text, sizeof step.text, "%.*s", (int)first.length, first.text);
    } else {
        snprintf(step.text, sizeof step.text, "%ld", ++*position);
    }
    return step;
}

static path_t split_path(const char *text) {
    path_t path = {0};
    while (*(text += strspn(text, ".[]")) != '\0' && path.count < MAX_STEPS) {
        size_t length = strcspn(text, ".[]");
        snprintf(path.steps[path.count++].text, MAX_STEP_LENGTH, "%.*s", (int)length, text);
        text += length;
    }
    return path;
}

/* Scores the entry whose keys, from the outermost table in, are `keys`. A table that was given a
 * name first and used later matches only the end of the path. */
static size_t score_entry(const path_t *path, const step_t *keys, size_t count, bool returned) {
    if (count == 0 || count > path->count) {
        return 0;
    }
    size_t start = returned ? 0 : path->count - count;
    for (size_t i = 0; i < count; i++) {
        if (strcmp(keys[i].text, path->steps[start + i].text) != 0) {
            return 0;
        }
    }
    if (returned) {
        return count == path->count ? 3 * MAX_STEPS : count;
    }
    return isdigit((unsigned char)keys[count - 1].text[0]) ? 0 : MAX_STEPS + count;
}

/* Brackets and function bodies hide their commas from the table round them. */
static int nesting_change(token_t token) {
    if (token_is(token, "(") || token_is(token, "function") || token_is(token, "if") ||
        token_is(token, "do")) {
        return 1;
    }
    return token_is(token, ")") || token_is(token, "end") ? -1 : 0;
}

unsigned sandbox_locate(const char *source, size_t length, const char *path) {
    path_t wanted = split_path(path);
    scanner_t scanner = {source, source + length, 1};
    step_t keys[MAX_NESTING] = {0};
    long positions[MAX_NESTING] = {0};
    int hidden[MAX_NESTING] = {0};
    size_t depth = 0;
    size_t best_score = 0;
    unsigned best_line = 1;
    bool starts_entry = false;
    bool returned = false;

    for (token_t token = next_token(&scanner); token.length > 0; token = next_token(&scanner)) {
        if (starts_entry && depth > 0 && !token_is(token, "}")) {
            keys[depth - 1] = entry_key(token, scanner, &positions[depth]);
            size_t score = score_entry(&wanted, keys, depth, returned);
            if (score > best_score) {
                best_score = score;
                best_line = token.line;
            }
        }
        starts_entry = hidden[depth] == 0 && (token_is(token, ",") || token_is(token, ";"));
        if (token_is(token, "{")) {
            if (++depth == MAX_NESTING) {
                break;
            }
            positions[depth] = hidden[depth] = 0;
            starts_entry = true;
        } else if (depth == 0) {
            returned = token_is(token, "return");
        } else if (token_is(token, "}")) {
            depth--;
        } else {
            hidden[depth] += nesting_change(token);
        }
    }
    return best_line;
}
