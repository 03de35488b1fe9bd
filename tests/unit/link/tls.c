#include "link/tls.h"
#include "unit.h"

#include <stdlib.h>
#include <unistd.h>

#define KEY "00112233445566778899aabbccddeeff"

static problem_t problem;

static tls_keys_t *keys_of(const char *content) {
    char path[] = "/tmp/hartcheck-keys-XXXXXX";
    int descriptor = mkstemp(path);
    REQUIRE(write(descriptor, content, strlen(content)) >= 0);
    close(descriptor);
    tls_keys_t *keys = tls_keys_read(path, &problem);
    unlink(path);
    return keys;
}

TEST(a_wrong_key_file_is_explained_without_quoting_it) {
    static const char *const cases[][2] = {
        {KEY "\n", ":1: expected IDENTITY:HEXKEY"},
        {"# lab\n\nclient:" KEY "x\n", ":3: the key must be"},
        {"client:\n", ":1: the key must be"},
        {"# nothing\n", "holds no line"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        CU_ASSERT_PTR_NULL(keys_of(cases[i][0]));
        CHECK_CONTAINS(problem.message, cases[i][1]);
        CU_ASSERT_PTR_NULL(strstr(problem.message, KEY));
    }
}

static bool pass_on(void *context, hart_bytes_t bytes) {
    tls_t *const *peer = context;
    if (*peer != NULL) {
        tls_feed(*peer, bytes);
    }
    return true;
}

/* Whether a message gets from a client with these keys to a server that knows two. */
static bool gets_through(bool datagram, const char *client_line) {
    tls_keys_t *client_keys = keys_of(client_line);
    tls_keys_t *server_keys = keys_of("first:0102\r\nlab:bench:" KEY "\r\n");
    tls_t *client = NULL;
    tls_t *server = tls_new(&(tls_options_t){server_keys, true, datagram, pass_on, &client}, NULL);
    client = tls_new(&(tls_options_t){client_keys, false, datagram, pass_on, &server}, NULL);
    for (int flight = 0; flight < 4; flight++) {
        tls_shake_hands(client, NULL);
        tls_shake_hands(server, NULL);
    }
    uint8_t bytes[64];
    hart_writer_t clear = hart_writer_on(bytes, sizeof bytes);
    bool is_through = tls_is_established(client) &&
                      tls_write(client, unit_hex("0200020000010008"), NULL) &&
                      tls_read(server, &clear, NULL) == TLS_DATA;
    if (is_through) {
        CHECK_BYTES(hart_writer_bytes(&clear), "0200020000010008");
    }
    tls_free(client);
    client = NULL;
    tls_free(server);
    tls_keys_free(client_keys);
    tls_keys_free(server_keys);
    return is_through;
}

TEST(only_the_right_identity_and_key_get_through) {
    for (int datagram = 0; datagram < 2; datagram++) {
        CU_ASSERT(gets_through(datagram, "lab:bench:" KEY));
        CU_ASSERT_FALSE(gets_through(datagram, "lab:bench:" KEY "00"));
        CU_ASSERT_FALSE(gets_through(datagram, "stranger:" KEY));
    }
}
