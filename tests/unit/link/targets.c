#include "link/address.h"
#include "link/link.h"
#include "unit.h"

TEST(network_addresses_are_parsed) {
    address_t address;
    REQUIRE(address_parse("udp://gateway.example", &address, NULL));
    CHECK_TEXT(address.host, "gateway.example");
    CHECK_INT(address.port, 5094);
    CU_ASSERT_FALSE(address.tcp);
    REQUIRE(address_parse("tcp://[::1]:65535", &address, NULL));
    CHECK_TEXT(address.host, "::1");
    CHECK_INT(address.port, 65535);
    CU_ASSERT(address.tcp);
}

TEST(a_bad_target_is_a_usage_error_that_names_the_cause) {
    static const char *const cases[][2] = {
        {"tcp://", "needs a host"},
        {"tcp://::1", "in brackets"},
        {"udp://[::1", "in brackets"},
        {"udp://[::1]x", "the port must"},
        {"tcp://127.0.0.1:", "the port must"},
        {"tcp://127.0.0.1:65536", "the port must"},
        {"tcp://127.0.0.1:-1", "the port must"},
        {"tcp://127.0.0.1:0", "port 0"},
        {"http://127.0.0.1", "is no target"},
        {"hart7", "is no target"},
        {"serial:", "needs a port"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        problem_t problem = {0};
        CU_ASSERT_PTR_NULL(link_open(cases[i][0], &(link_options_t){0}, &problem));
        CHECK_CONTAINS(problem.message, cases[i][1]);
        CHECK_INT(problem.kind, PROBLEM_INPUT);
    }
}
