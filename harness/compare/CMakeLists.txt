hartcheck_part(compare PUBLIC support PkgConfig::jansson PRIVATE reports)
