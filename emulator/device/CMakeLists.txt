hartcheck_part(emu_device PUBLIC wire support)
