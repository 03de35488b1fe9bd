hartcheck_part(emu_profile PUBLIC emu_device PRIVATE sandbox)
