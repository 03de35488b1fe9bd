hartcheck_part(emu_fault PUBLIC emu_profile PRIVATE sandbox)
