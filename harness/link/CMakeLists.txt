hartcheck_part(link PUBLIC wire support PRIVATE emulated PkgConfig::serialport PkgConfig::openssl)
