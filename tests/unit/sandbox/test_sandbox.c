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

TEST(one_call_cannot_run_for_ever) {
    check_stopped("(''):rep(1 << 60)", "s.lua:1: the script was stopped");
    check_stopped("table.move({}, 1, 1 << 60, 1)", "steps");
    check_stopped("('a'):rep(9000):find '.-.-.-b'", "steps");
    check_stopped("('a'):rep(50):match(('a?'):rep(50) .. ('a'):rep(50))", "steps");
    check_stopped("('a'):rep(99):gsub(('[%]a]*'):rep(20) .. 'b', '')", "steps");
    check_stopped("for _ in ('a'):rep(99):gmatch(('%a+'):rep(20) .. 'b') do end", "steps");
    check_stopped("for _ = 1, 1000 do ('a'):rep(1 << 16) end", "instructions");
}

TEST(usual_patterns_still_work) {
    check_stopped("error((' a '):rep(1000):gsub('%s+', ''):match '^(a)a*$')", "s.lua:1: a");
    check_stopped("error(('a'):rep(9000):find('.-.-.-b', 1, true) or 'none')", "none");
    check_stopped("error(('-*+'):rep(3000):match '[-*+][-*+][-*+]%-%*%+')", "-*+-*+");
    check_stopped("('a'):find '[a'", "malformed pattern");
}
