target_link_libraries(unit_capture PRIVATE PkgConfig::pcap PkgConfig::zlib)
