hartcheck_part(replay PUBLIC master capture reports decoder)
