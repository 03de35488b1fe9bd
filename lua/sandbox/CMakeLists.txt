hartcheck_part(sandbox PUBLIC support PkgConfig::lua)
