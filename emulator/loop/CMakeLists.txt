hartcheck_part(emu_loop PUBLIC wire support PRIVATE emu_fault)
