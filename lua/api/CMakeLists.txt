hartcheck_part(script PUBLIC master decoder support PRIVATE sandbox)
