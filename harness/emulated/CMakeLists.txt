hartcheck_part(emulated PUBLIC emu_loop emu_fault)
