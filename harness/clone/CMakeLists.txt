hartcheck_part(clone PUBLIC master PRIVATE decoder emu_profile)
