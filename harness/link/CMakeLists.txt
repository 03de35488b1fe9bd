hartcheck_part(link PUBLIC wire support)
