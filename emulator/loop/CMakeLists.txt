hartcheck_part(emu_loop PUBLIC wire support)
