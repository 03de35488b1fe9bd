hartcheck_part(decoder PUBLIC wire EXCEPT wire)
