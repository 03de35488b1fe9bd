/* The key file. No message quotes from it, as any part of a wrong line may be the key. */
#include "tls_keys.h"

#include "support/files.h"

#include <openssl/crypto.h>
#include <stdlib.h>

#define MAX_FILE_SIZE 65536

static bool parse_key(char *line, tls_keys_t *keys, problem_t *problem) {
    if (keys->count == TLS_MAX_KEYS) {
        return problem_set(problem, "more than %d keys", TLS_MAX_KEYS);
    }
    const char *colon = strrchr(line, ':');
    if (colon == NULL || colon == line) {
        return problem_set(problem, "expected IDENTITY:HEXKEY");
    }
    tls_key_t *key = &keys->items[keys->count++];
    size_t identity_length = (size_t)(colon - line);
    if (identity_length > TLS_MAX_IDENTITY) {
        return problem_set(problem, "the identity is longer than %d bytes", TLS_MAX_IDENTITY);
    }
    memcpy(key->identity, line, identity_length);
    hart_writer_t secret = hart_writer_on(key->secret, sizeof key->secret);
    if (!hart_put_hex(&secret, colon + 1) || secret.overflowed || secret.length == 0) {
        return problem_set(problem, "the key must be 1 to %d bytes, as pairs of hex digits",
                           TLS_MAX_KEY);
    }
    key->secret_length = secret.length;
    return true;
}

static bool parse_keys(char *content, const char *path, tls_keys_t *keys, problem_t *problem) {
    unsigned number = 0;
    for (char *line = strsep(&content, "\n"); line != NULL; line = strsep(&content, "\n")) {
        number++;
        line += strspn(line, " \t");
        line[strcspn(line, "\r")] = '\0';
        if (line[0] != '\0' && line[0] != '#' && !parse_key(line, keys, problem)) {
            return problem_prefix(problem, "%s:%u", path, number);
        }
    }
    return keys->count > 0 || problem_set(problem, "%s holds no line of IDENTITY:HEXKEY", path);
}

tls_keys_t *tls_keys_read(const char *path, problem_t *problem) {
    size_t length = 0;
    char *content = file_read(path, MAX_FILE_SIZE, &length, problem);
    if (content == NULL) {
        return NULL;
    }
    tls_keys_t *keys = calloc(1, sizeof *keys);
    if (keys == NULL) {
        problem_set(problem, "out of memory");
    } else if (!parse_keys(content, path, keys, problem)) {
        tls_keys_free(keys);
        keys = NULL;
    }
    OPENSSL_cleanse(content, length);
    free(content);
    return keys;
}

void tls_keys_free(tls_keys_t *keys) {
    if (keys != NULL) {
        OPENSSL_cleanse(keys, sizeof *keys);
        free(keys);
    }
}
