hartcheck_part(master PUBLIC link)
