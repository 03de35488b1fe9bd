find_package(Threads REQUIRED)
hartcheck_part(server PUBLIC emu_loop link PRIVATE Threads::Threads)
