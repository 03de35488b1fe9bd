hartcheck_part(support)
