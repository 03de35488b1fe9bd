hartcheck_part(capture PUBLIC wire support PRIVATE PkgConfig::pcap PkgConfig::zlib)
