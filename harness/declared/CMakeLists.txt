hartcheck_part(declared PUBLIC decoder support PRIVATE sandbox)
