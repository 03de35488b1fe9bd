hartcheck_part(wire)
