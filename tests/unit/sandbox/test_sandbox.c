#include "sandbox/sandbox.h"
#include "unit.h"

static void check_stopped(const char *source, const char *reason) {
    problem_t problem = {0};
    lua_State *lua = sandbox_open((sandbox_limits_t){4 << 20, 100000}, &problem);
    REQUIRE(lua);
    CU_ASSERT(!(sandbox_load(lua, "s.lua", source, strlen(source), &problem) &&
                sandbox_call(lua, 0, 0, &problem)));
    CHECK_CONTAINS(problem.message, reason);
    sandbox_close(lua);
}

TEST(errors_name_the_line) {
    check_stopped("\nlocal = 1", "s.lua:2:");
    check_stopped("\n\nerror 'broken'", "s.lua:3: broken");
}

TEST(files_and_programs_are_out_of_reach) {
    check_stopped("io.open 'x'", "global 'io'");
    check_stopped("os.execute 'true'", "global 'os'");
    check_stopped("dofile 'x'", "global 'dofile'");
    check_stopped("require 'x'", "global 'require'");
    check_stopped("\033Lua", "binary chunk");
}

TEST(runaway_scripts_are_stopped) {
    check_stopped("while true do end", "s.lua:1: the script was stopped");
    check_stopped("while true do pcall(function() while true do end end) end", "instructions");
    check_stopped("setmetatable({}, {__gc = function() while true do end end})", "__gc");
    check_stopped("local s = 'x' while true do s = s .. s end", "4 MiB");
}
