hartcheck_part(master PUBLIC link PRIVATE decoder)
