hartcheck_part(runner PUBLIC script master PkgConfig::jansson PRIVATE declared reports sandbox)
